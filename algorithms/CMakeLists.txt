# The circuit model stands alone, so that the glue can use it without the mathematics.
add_library(ngfault_circuit INTERFACE)

add_library(ngfault_algorithms INTERFACE)
target_link_libraries(ngfault_algorithms INTERFACE ngfault_circuit)
