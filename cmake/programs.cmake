# Settings for the programs that this project builds itself. Users of the headers get none of them.

set(HEXASPIRE_ARCH_FLAGS "" CACHE STRING "Processor flags for our programs, such as -march=native")

function(hexaspire_configure_program target)
  separate_arguments(arch_flags UNIX_COMMAND "${HEXASPIRE_ARCH_FLAGS}")
  target_compile_options(${target} PRIVATE -Wall -Wextra -ffp-contract=fast ${arch_flags})
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endfunction()
