find_package(nlohmann_json REQUIRED)

add_subdirectory(report/page)

add_library(ngfault_plugin STATIC
  commands/campaign_command.cpp
  commands/campaign_plan.cpp
  commands/campaign_run.cpp
  commands/captured_circuit.cpp
  commands/declaration.cpp
  commands/design.cpp
  commands/diagnose.cpp
  commands/fault.cpp
  commands/faultmerge.cpp
  commands/faultsim.cpp
  commands/result_size.cpp
  commands/sensitivity.cpp
  commands/symbolic.cpp
  commands/symbolic_expansion.cpp
  commands/testability.cpp
  commands/target.cpp
  commands/testlimit.cpp
  commands/testpoints.cpp
  commands/tol.cpp
  commands/worstcase.cpp
  files/input_file.cpp
  files/output_file.cpp
  measurements/file_text.cpp
  measurements/measurement_file.cpp
  measurements/quantity.cpp
  measurements/rawfile.cpp
  measurements/table.cpp
  measurements/table_cells.cpp
  measurements/table_header.cpp
  measurements/vectors.cpp
  measurements/wrdata.cpp
  report/band_columns.cpp
  report/campaign_csv.cpp
  report/campaign_json.cpp
  report/campaign_plot.cpp
  report/campaign_report.cpp
  report/campaign_wording.cpp
  report/coverage.cpp
  report/coverage_json.cpp
  report/coverage_summary.cpp
  report/csv_writer.cpp
  report/design_report.cpp
  report/diagnosis_files.cpp
  report/diagnosis_report.cpp
  report/diagnosis_summary.cpp
  report/expansion_report.cpp
  report/faultsim_summary.cpp
  report/html_page.cpp
  report/json_writer.cpp
  report/latex_text.cpp
  report/limit_cards.cpp
  report/progress.cpp
  report/result_files.cpp
  report/sensitivity_report.cpp
  report/symbolic_expansion_text.cpp
  report/sequence_export.cpp
  report/sequence_text.cpp
  report/symbolic_report.cpp
  report/testability_report.cpp
  report/testpoints_report.cpp
  report/testpoints_summary.cpp
  report/text_stream.cpp
  report/utf8.cpp
  report/vector_names.cpp
  report/warnings.cpp
  report/wording.cpp
  report/worstcase_summary.cpp
  resolve/elements.cpp
  resolve/faults.cpp
  resolve/limits.cpp
  resolve/next_probes.cpp
  resolve/nodes.cpp
  resolve/notes.cpp
  resolve/parameters.cpp
  resolve/part_selector.cpp
  resolve/parts.cpp
  resolve/pattern.cpp
  resolve/probes.cpp
  resolve/readings.cpp
  resolve/subjects.cpp
  resolve/suspects.cpp
  resolve/symbols.cpp
  resolve/tolerances.cpp
  resolve/wiring_faults.cpp
  store/fingerprint.cpp
  store/journal.cpp
  store/records.cpp
  store/shard_merger.cpp
  store/shards.cpp
  store/soundness.cpp
  syntax/analysis_card.cpp
  syntax/arguments.cpp
  syntax/fault_card.cpp
  syntax/number.cpp
  syntax/split_options.cpp
  syntax/sweep.cpp
  syntax/target_card.cpp
  syntax/testlimit_card.cpp
  syntax/testpoints_card.cpp
  syntax/tol_card.cpp)
ngfault_unify_by_folder(ngfault_plugin)
ngfault_guide_fuzzers(ngfault_plugin)
target_link_libraries(ngfault_plugin PUBLIC ngfault_algorithms
  PRIVATE ngfault_page fmt::fmt nlohmann_json::nlohmann_json)

# The glue calls this back. As an object, it links whatever the order of the libraries.
add_library(ngfault_command_list OBJECT commands/command_list.cpp)
target_link_libraries(ngfault_command_list PUBLIC ngfault_plugin)

# Nothing here calls the glue's entry points, so the linker must be told to keep them.
add_library(ngfault MODULE)
target_link_libraries(ngfault PRIVATE
  ngfault_command_list "$<LINK_LIBRARY:WHOLE_ARCHIVE,ngfault_glue>")
target_link_options(ngfault PRIVATE
  "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
set_target_properties(ngfault PROPERTIES
  PREFIX ""
  SUFFIX ".cm"
  LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}"
  LINK_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
install(TARGETS ngfault LIBRARY DESTINATION lib/ngfault)
