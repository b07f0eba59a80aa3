# One Catch2 program for each folder of *_test.cpp files, compiled as one translation unit.

option(HEXASPIRE_UNITY_TESTS "Compile each folder of tests as one translation unit" ON)
set(HEXASPIRE_TEST_SOURCES "." CACHE STRING "Regular expression for the *_test.cpp files to build")

find_package(Catch2 QUIET)
if(NOT Catch2_FOUND)
  message(FATAL_ERROR "The tests need Catch2 (Debian: catch2). "
    "Install it, or pass -DHEXASPIRE_BUILD_TESTS=OFF.")
endif()
if(Catch2_VERSION VERSION_LESS 3)
  add_library(test_main STATIC support/catch_main.cpp)
  target_compile_options(test_main PRIVATE -O0)
  target_link_libraries(test_main PUBLIC Catch2::Catch2)
else()
  add_library(test_main INTERFACE)
  target_link_libraries(test_main INTERFACE Catch2::Catch2WithMain)
endif()

file(GLOB_RECURSE all_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(FILTER all_sources INCLUDE REGEX "${HEXASPIRE_TEST_SOURCES}")
list(TRANSFORM all_sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)

foreach(folder IN LISTS folders)
  string(REPLACE "/" "_" name "${folder}")
  set(sources ${all_sources})
  list(FILTER sources INCLUDE REGEX "^${folder}/[^/]*$")
  add_executable(test_${name} ${sources})
  hexaspire_configure_program(test_${name})
  set_target_properties(test_${name} PROPERTIES
    UNITY_BUILD ${HEXASPIRE_UNITY_TESTS} UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(test_${name} PRIVATE .)
  target_compile_definitions(test_${name} PRIVATE
    HEXASPIRE_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  target_link_libraries(test_${name} PRIVATE test_main hexaspire::relativity
    $<TARGET_NAME_IF_EXISTS:hexaspire::hdf5>)
  add_test(NAME ${name} COMMAND test_${name})
endforeach()

add_subdirectory(mistakes)

if(TARGET test_io)
  set_tests_properties(io PROPERTIES
    ENVIRONMENT "LSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/io/leaks.supp'")
endif()

# The tests tagged [ranks] run under MPI. Open MPI is kept to shared memory and loopback.
function(add_rank_tests folder)
  if(NOT (TARGET test_${folder} AND TARGET hexaspire::mpi AND MPIEXEC_EXECUTABLE))
    return()
  endif()
  target_link_libraries(test_${folder} PRIVATE hexaspire::mpi)
  set(open_mpi plm=isolated pml=ob1 btl=self,vader btl_vader_single_copy_mechanism=none
    oob_tcp_if_include=lo rmaps_base_oversubscribe=1 hwloc_base_binding_policy=none
    mpi_yield_when_idle=1)
  list(TRANSFORM open_mpi PREPEND OMPI_MCA_)
  # Open MPI leaks what it allocates at its start.
  set(environment ${open_mpi} OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    ASAN_OPTIONS=detect_leaks=0 OMP_NUM_THREADS=2 OMP_WAIT_POLICY=passive)
  foreach(ranks IN LISTS ARGN)
    set(name ${folder}_on_${ranks}_ranks)
    add_test(NAME ${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG}
      ${ranks} $<TARGET_FILE:test_${folder}> [ranks])
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
  endforeach()
endfunction()
add_rank_tests(evolve 2 3 4 8)
add_rank_tests(systems 2 5)
add_rank_tests(shells 2 3)
add_rank_tests(joining 2 3)

# Each command/test_*.py drives the built command, which it finds in $HEXASPIRE.
if(TARGET hexaspire_command)
  find_program(HEXASPIRE_PYTHON python3 HINTS /usr/bin REQUIRED)
  file(GLOB scripts CONFIGURE_DEPENDS command/test_*.py)
  foreach(script IN LISTS scripts)
    get_filename_component(name ${script} NAME_WE)
    string(REPLACE "test_" "command_" name ${name})
    add_test(NAME ${name} COMMAND ${HEXASPIRE_PYTHON} -B -m pytest -q -p no:cacheprovider ${script})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT HEXASPIRE=$<TARGET_FILE:hexaspire_command>)
  endforeach()
  # The longest test starts first, so that it does not end up running alone.
  set_tests_properties(command_experiments PROPERTIES COST 1000)
endif()

# The code in these pages of the manual is a program, which must build and succeed.
# The target manual_sources only extracts it, for the linter.
add_custom_target(manual_sources)
function(add_manual_test name)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/docs/ OUTPUT_VARIABLE pages)
  list(JOIN pages "," page_list)
  set(extract ${PROJECT_SOURCE_DIR}/cmake/extract_code.cmake)
  set(command ${CMAKE_COMMAND} -DPAGES=${page_list}
    -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp -P ${extract})
  add_custom_command(OUTPUT ${name}.cpp COMMAND ${command} DEPENDS ${pages} ${extract} VERBATIM)
  add_custom_target(${name}_source DEPENDS ${name}.cpp)
  add_dependencies(manual_sources ${name}_source)
  add_executable(${name} ${name}.cpp)
  add_dependencies(${name} ${name}_source)
  hexaspire_configure_program(${name})
  target_link_libraries(${name} PRIVATE hexaspire::hdf5)
  add_test(NAME docs_${name} COMMAND ${name})
endfunction()

if(TARGET hexaspire::hdf5)
  add_manual_test(readme ../README.md)
  target_compile_options(readme PRIVATE -O0)
  add_manual_test(tutorial tutorial.md)
  add_manual_test(black_holes einstein.md spinning.md)
  target_link_libraries(black_holes PRIVATE hexaspire::relativity)
  target_compile_options(black_holes PRIVATE -O1)
  add_manual_test(concepts systems.md meshes.md couplings.md observers.md long-runs.md)
  add_manual_test(kinds conservation-laws.md second-order.md)
  add_manual_test(harmonic_page shells.md)
  add_manual_test(your_code your-code.md operators.md harmonics.md integrators.md)
  target_link_libraries(your_code PRIVATE hexaspire::relativity
    $<TARGET_NAME_IF_EXISTS:hexaspire::mpi>)
endif()

if(TARGET hexaspire::hdf5)
  add_executable(write_fields EXCLUDE_FROM_ALL interop/write_fields.cpp)
  hexaspire_configure_program(write_fields)
  target_compile_options(write_fields PRIVATE -O0)
  target_include_directories(write_fields PRIVATE .)
  target_link_libraries(write_fields PRIVATE hexaspire::hdf5 $<TARGET_NAME_IF_EXISTS:hexaspire::mpi>)
endif()

add_executable(write_harmonics EXCLUDE_FROM_ALL interop/write_harmonics.cpp)
hexaspire_configure_program(write_harmonics)
target_compile_options(write_harmonics PRIVATE -O0)
target_link_libraries(write_harmonics PRIVATE hexaspire::hexaspire)
