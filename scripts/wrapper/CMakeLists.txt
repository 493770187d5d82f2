# The wrapper finds the plugin relative to itself, so an installed tree can be moved.
function(ngfault_configure_wrapper output NGFAULT_HOME)
  configure_file(ngfault.in ${output} @ONLY FILE_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endfunction()

set(startup_files spinit empty)

ngfault_configure_wrapper(${PROJECT_BINARY_DIR}/ngfault .)
foreach(name IN LISTS startup_files)
  configure_file(${name} ${PROJECT_BINARY_DIR}/spice.rc.d/${name} COPYONLY)
endforeach()

file(RELATIVE_PATH installed_home ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_PREFIX}/lib/ngfault)
ngfault_configure_wrapper(${CMAKE_CURRENT_BINARY_DIR}/ngfault ${installed_home})
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/ngfault TYPE BIN)
install(FILES ${startup_files} DESTINATION lib/ngfault/spice.rc.d)
