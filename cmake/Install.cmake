include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/varve)

if(BUILD_SHARED_LIBS)
  set_target_properties(varve_datasets PROPERTIES INSTALL_RPATH $ORIGIN)
endif()

install(TARGETS varve varve_datasets EXPORT varveTargets)
install(DIRECTORY include/varve TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)
install(EXPORT varveTargets NAMESPACE varve:: DESTINATION ${package_dir})

configure_package_config_file(cmake/varveConfig.cmake.in varveConfig.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(varveConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/varveConfig.cmake ${PROJECT_BINARY_DIR}/varveConfigVersion.cmake
  DESTINATION ${package_dir})
