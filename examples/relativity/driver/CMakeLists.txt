find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(HDF5 REQUIRED COMPONENTS C)

option(HEXASPIRE_UNITY_COMMAND "Compile the command as a few large translation units" ON)

# The command carries its drawing scripts.
file(READ analysis/draw.py draw_script)
file(READ analysis/draw_slice.py draw_slice_script)
configure_file(analysis/draw_script.hpp.in generated/draw_script.hpp @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS analysis/draw.py analysis/draw_slice.py)

set(text_pattern "^(main|input/|run/summary|analysis/provenance|commands/plot)")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
set(text_sources ${sources})
list(FILTER text_sources INCLUDE REGEX ${text_pattern})
list(FILTER sources EXCLUDE REGEX ${text_pattern})
add_executable(hexaspire_command ${sources})
add_library(hexaspire_text OBJECT ${text_sources})

foreach(target IN ITEMS hexaspire_command hexaspire_text)
  hexaspire_configure_program(${target})
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ${HEXASPIRE_UNITY_COMMAND} UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${target} PRIVATE . ${CMAKE_CURRENT_BINARY_DIR}/generated)
  target_compile_definitions(${target} PRIVATE HEXASPIRE_VERSION="${PROJECT_VERSION}")
  target_link_libraries(${target} PRIVATE
    hexaspire::relativity hexaspire::hdf5 $<TARGET_NAME_IF_EXISTS:hexaspire::mpi>
    CLI11::CLI11 fmt::fmt tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json Eigen3::Eigen)
endforeach()

# These share little with the rest, so apart they balance the cores and bound the memory.
set_source_files_properties(model/simulation.cpp model/solved_data.cpp analysis/ringdown_fit.cpp
  accuracy/radial_trial.cpp   PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Parsing needs no optimisation, and optimising CLI11 takes long. These objects are linked last,
# so an inline function that both parts use keeps its optimised copy.
target_compile_options(hexaspire_text PRIVATE -O0)
target_link_libraries(hexaspire_command PRIVATE hexaspire_text)
set_target_properties(hexaspire_command PROPERTIES OUTPUT_NAME hexaspire)
