# Instruments everything in the build; scripts/sanitize sets this up.
set(NGFAULT_SANITIZE "" CACHE STRING "address (with undefined behaviour and fuzzers), or thread")

if(NGFAULT_SANITIZE)
  add_compile_options(-O1 -gline-tables-only)
endif()
if(NGFAULT_SANITIZE STREQUAL "address")
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    message(FATAL_ERROR "The fuzzers of NGFAULT_SANITIZE=address need Clang")
  endif()
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)

  # ngspice is not instrumented, so the tests preload the runtime into it. The runtime can only
  # intercept `throw` if the C++ library is there from the start too.
  foreach(library libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so libstdc++.so)
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=${library}
      OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
    string(APPEND preloaded "${path}\n")
  endforeach()
  file(WRITE ${PROJECT_BINARY_DIR}/preload "${preloaded}")
  add_link_options($<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,MODULE_LIBRARY>:-shared-libasan>)
elseif(NGFAULT_SANITIZE STREQUAL "thread")
  add_compile_options(-fsanitize=thread)
  add_link_options(-fsanitize=thread)
elseif(NGFAULT_SANITIZE)
  message(FATAL_ERROR "NGFAULT_SANITIZE is '${NGFAULT_SANITIZE}', not address or thread")
endif()

# Lets a fuzzer see which branches its input takes in this target.
function(ngfault_guide_fuzzers target)
  if(NGFAULT_SANITIZE STREQUAL "address")
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endif()
endfunction()
