# The headers, the CMake and pkg-config packages, the operator generator and, if it is built, the command.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/hexaspire)

install(DIRECTORY include/ examples/relativity/include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS hexaspire_hexaspire hexaspire_relativity EXPORT hexaspire-targets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT hexaspire-targets NAMESPACE hexaspire:: DESTINATION ${package_dir})

write_basic_package_version_file(hexaspire-config-version.cmake
  COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES cmake/hexaspire-config.cmake cmake/optional.cmake
  ${PROJECT_BINARY_DIR}/hexaspire-config-version.cmake DESTINATION ${package_dir})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/hexaspire)

# Paths are relative to the file, so that the installation can be moved.
file(RELATIVE_PATH prefix_from_pc_file
  ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
string(REGEX REPLACE "/$" "" prefix_from_pc_file ${prefix_from_pc_file})
set(pc_include_dir "\${prefix}")
cmake_path(APPEND pc_include_dir ${CMAKE_INSTALL_INCLUDEDIR})
configure_file(cmake/hexaspire.pc.in hexaspire.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/hexaspire.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

set(tools_dir ${CMAKE_INSTALL_DATADIR}/hexaspire/tools)
install(PROGRAMS tools/generate_operators.py DESTINATION ${tools_dir})
install(DIRECTORY tools/sbp_generator DESTINATION ${tools_dir} PATTERN __pycache__ EXCLUDE)

if(TARGET hexaspire_command)
  set_target_properties(hexaspire_command PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS hexaspire_command)
  install(DIRECTORY examples/relativity/runs DESTINATION ${CMAKE_INSTALL_DATADIR}/hexaspire)
endif()
