find_package(GTest REQUIRED)
include(GoogleTest)

add_subdirectory(algorithms)
add_subdirectory(ngspice-glue)
add_subdirectory(plugin)
add_subdirectory(decks)
