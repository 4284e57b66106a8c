include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/varve)

if(BUILD_SHARED_LIBS)
  file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(varve_cli PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})
  set_target_properties(varve_datasets PROPERTIES INSTALL_RPATH $ORIGIN)
endif()

install(TARGETS varve varve_datasets EXPORT varveTargets)
install(TARGETS varve_cli)
install(DIRECTORY include/varve TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)
install(EXPORT varveTargets NAMESPACE varve:: DESTINATION ${package_dir})

configure_package_config_file(cmake/varveConfig.cmake.in varveConfig.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(varveConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/varveConfig.cmake ${PROJECT_BINARY_DIR}/varveConfigVersion.cmake
  DESTINATION ${package_dir})
