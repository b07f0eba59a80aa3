find_package(benchmark REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)

add_executable(generate_loops baselines/generate_loops.cpp)
hexaspire_configure_program(generate_loops)
target_compile_options(generate_loops PRIVATE -O0)
target_link_libraries(generate_loops PRIVATE hexaspire::hexaspire)
add_custom_command(OUTPUT plain_loops.cpp COMMAND generate_loops plain_loops.cpp
  DEPENDS generate_loops)
set(plain_loops ${CMAKE_CURRENT_BINARY_DIR}/plain_loops.cpp)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(benchmarks ${sources} baselines/xtensor.cpp ${plain_loops})
hexaspire_configure_program(benchmarks)
set_target_properties(benchmarks PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# Alone, as in a user's program, so that the rest cannot use up the compiler's allowance for inlining.
set_source_files_properties(stages.cpp stages_of_kinds.cpp time_to_error.cpp z4c.cpp
  kernels.cpp stencils.cpp pointwise.cpp ${plain_loops}
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# These loops rely on the compiler to vectorise them.
set_source_files_properties(pointwise.cpp ${plain_loops} PROPERTIES COMPILE_OPTIONS -O3)
target_include_directories(benchmarks PRIVATE . ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(benchmarks PRIVATE hexaspire::relativity benchmark::benchmark)
