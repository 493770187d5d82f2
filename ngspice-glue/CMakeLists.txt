add_library(ngfault_glue STATIC
  attach/exit_status.cpp
  attach/files.cpp
  attach/interpreter.cpp
  attach/invocation.cpp
  attach/memory_map.cpp
  attach/module.cpp
  capture/calibration.cpp
  capture/child_process.cpp
  capture/circuit_solver.cpp
  capture/device_details.cpp
  capture/device_types.cpp
  capture/equations.cpp
  capture/isolation.cpp
  capture/live_circuit.cpp
  capture/snapshot.cpp
  capture/stamp_reader.cpp
  cards/card_filter.cpp
  cards/deck_input.cpp
  cards/loaded_deck.cpp
  commands/dispatcher.cpp
  commands/interrupt.cpp
  commands/ngspice_host.cpp
  commands/rawfile.cpp
  entry_points.cpp
)
target_link_libraries(ngfault_glue PUBLIC ngfault_circuit PRIVATE fmt::fmt ${CMAKE_DL_LIBS})
