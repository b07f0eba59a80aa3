cmake_minimum_required(VERSION 3.21)
project(hexaspire VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Summation-by-parts evolution on multi-block meshes")

option(HEXASPIRE_BUILD_COMMAND "Build the hexaspire command" ${PROJECT_IS_TOP_LEVEL})
option(HEXASPIRE_BUILD_EXAMPLES "Build the small examples" ${PROJECT_IS_TOP_LEVEL})
option(HEXASPIRE_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(HEXASPIRE_BUILD_BENCHMARKS "Build the benchmarks" OFF)

include(GNUInstallDirs)
include(cmake/libraries.cmake)
include(cmake/programs.cmake)

if(HEXASPIRE_BUILD_COMMAND)
  add_subdirectory(examples/relativity/driver)
endif()
if(HEXASPIRE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
