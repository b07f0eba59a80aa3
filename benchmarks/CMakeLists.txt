find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(benchmarks ${sources})
hexaspire_configure_program(benchmarks)
target_link_libraries(benchmarks PRIVATE hexaspire::relativity benchmark::benchmark)
