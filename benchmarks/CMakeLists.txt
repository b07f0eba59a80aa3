find_package(benchmark REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(benchmarks ${sources})
hexaspire_configure_program(benchmarks)
set_target_properties(benchmarks PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# Alone, as in the command, so that the rest cannot use up the compiler's allowance for inlining.
set_source_files_properties(stages.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(benchmarks PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(benchmarks PRIVATE hexaspire::relativity benchmark::benchmark)
