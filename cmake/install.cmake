# The headers, the CMake package and, if it is built, the command.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/hexaspire)

install(DIRECTORY include/ examples/relativity/include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS hexaspire_hexaspire hexaspire_relativity EXPORT hexaspire-targets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT hexaspire-targets NAMESPACE hexaspire:: DESTINATION ${package_dir})

write_basic_package_version_file(hexaspire-config-version.cmake
  COMPATIBILITY SameMinorVersion ARCH_INDEPENDENT)
install(FILES cmake/hexaspire-config.cmake cmake/optional.cmake
  ${PROJECT_BINARY_DIR}/hexaspire-config-version.cmake DESTINATION ${package_dir})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/hexaspire)

if(TARGET hexaspire_command)
  set_target_properties(hexaspire_command PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS hexaspire_command)
  install(DIRECTORY examples/relativity/runs DESTINATION ${CMAKE_INSTALL_DATADIR}/hexaspire)
endif()
