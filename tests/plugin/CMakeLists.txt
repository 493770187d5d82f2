find_package(nlohmann_json REQUIRED)

add_executable(plugin_tests campaign_report_test.cpp commands_test.cpp measurements_test.cpp
  output_file_test.cpp progress_test.cpp report_text_test.cpp resolve_test.cpp store_test.cpp
  syntax_test.cpp)
target_compile_definitions(plugin_tests PRIVATE
  NGFAULT_STORED_FILES="${CMAKE_CURRENT_SOURCE_DIR}/stored")
target_link_libraries(plugin_tests PRIVATE ngfault_command_list GTest::gtest_main
  nlohmann_json::nlohmann_json)
target_compile_options(plugin_tests PRIVATE -O0)
gtest_discover_tests(plugin_tests)
