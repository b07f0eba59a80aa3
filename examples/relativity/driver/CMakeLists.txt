find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(HDF5 REQUIRED COMPONENTS C)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(hexaspire_command ${sources})
hexaspire_configure_program(hexaspire_command)
set_target_properties(hexaspire_command PROPERTIES OUTPUT_NAME hexaspire)
target_include_directories(hexaspire_command PRIVATE .)
target_compile_definitions(hexaspire_command PRIVATE HEXASPIRE_VERSION="${PROJECT_VERSION}")
target_link_libraries(hexaspire_command PRIVATE
  hexaspire::relativity hexaspire::hdf5 $<TARGET_NAME_IF_EXISTS:hexaspire::mpi>
  CLI11::CLI11 fmt::fmt tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json Eigen3::Eigen)

# Parsing needs no optimisation, and optimising CLI11 takes long.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)
set(parsing_sources ${sources})
list(FILTER parsing_sources INCLUDE REGEX "/driver/(input/|run/summary|analysis/provenance|commands/plot)")
set_source_files_properties(${parsing_sources} PROPERTIES COMPILE_OPTIONS -O0)

# The command carries its drawing script.
file(READ analysis/draw.py draw_script)
configure_file(analysis/draw_script.hpp.in generated/draw_script.hpp @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS analysis/draw.py)
target_include_directories(hexaspire_command PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
