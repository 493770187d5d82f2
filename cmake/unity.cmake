# With CMAKE_UNITY_BUILD, compiles the sources of each folder of a target as one file. They use the
# same headers and templates, which are most of the work. So private names must be unique in a folder.
function(ngfault_unify_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER "in_${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
