# Mistakes that show only with certain compiler flags, or in the compiler's messages.

add_executable(test_fast_math fast_math.cpp)
hexaspire_configure_program(test_fast_math)
target_compile_options(test_fast_math PRIVATE -ffast-math)
target_include_directories(test_fast_math PRIVATE ..)
target_link_libraries(test_fast_math PRIVATE test_main hexaspire::hexaspire)
add_test(NAME fast_math COMMAND test_fast_math)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_executable(two_widths two_widths.cpp wider_unit.cpp)
  set_source_files_properties(two_widths.cpp PROPERTIES COMPILE_OPTIONS "-O0;-mno-avx")
  set_source_files_properties(wider_unit.cpp PROPERTIES COMPILE_OPTIONS "-O0;-mavx2")
  hexaspire_configure_program(two_widths)
  target_link_libraries(two_widths PRIVATE hexaspire::hexaspire)
  add_test(NAME two_widths COMMAND two_widths)
  set_tests_properties(two_widths PROPERTIES PASS_REGULAR_EXPRESSION "the same -march")
endif()

# The compiler must refuse wrong_system.cpp with this mistake, and its first error must say this.
# A third argument names another file.
function(add_wrong_system mistake cause)
  set(source wrong_system.cpp)
  separate_arguments(arch_flags UNIX_COMMAND "${HEXASPIRE_ARCH_FLAGS}")
  if(ARGC GREATER 2)
    set(source ${ARGV2})
  endif()
  add_test(NAME wrong_system_${mistake} COMMAND_EXPAND_LISTS
    COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -Wfatal-errors -D${mistake}
      ${arch_flags}
      "-I$<JOIN:$<TARGET_PROPERTY:test_fast_math,INCLUDE_DIRECTORIES>,;-I>"
      ${CMAKE_CURRENT_SOURCE_DIR}/${source})
  set_tests_properties(wrong_system_${mistake} PROPERTIES
    PASS_REGULAR_EXPRESSION "error[^\n]*${cause}")
endfunction()

add_wrong_system(NO_MAX_SPEED "needs: double max_speed")
add_wrong_system(MUTABLE_RHS "must be a const member")
add_wrong_system(WRONG_GRADIENT "has the wrong dimension")
add_wrong_system(PLAIN_COEFFICIENT "Change a plain double")
add_wrong_system(NO_BATCHES "not SIMD batches")
add_wrong_system(WRONG_AXES "rhs_on_axes must be")
add_wrong_system(BRANCH "bool")
add_wrong_system(MUTABLE_SOURCE "source must be" wrong_law.cpp)
add_wrong_system(WRONG_FLUX "flux must be" wrong_law.cpp)
