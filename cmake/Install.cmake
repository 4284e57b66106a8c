include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/varve)

if(BUILD_SHARED_LIBS)
  set_target_properties(varve_datasets PROPERTIES INSTALL_RPATH $ORIGIN)
endif()

install(TARGETS varve varve_datasets EXPORT varveTargets)
install(DIRECTORY include/varve TYPE INCLUDE)
install(FILES LICENSE LICENSE.leaflet TYPE DOC)
install(EXPORT varveTargets NAMESPACE varve:: DESTINATION ${package_dir})

configure_package_config_file(cmake/varveConfig.cmake.in varveConfig.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(varveConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/varveConfig.cmake ${PROJECT_BINARY_DIR}/varveConfigVersion.cmake
  DESTINATION ${package_dir})

# For setup.py: what a wheel puts under the prefix of its environment.
if(VARVE_BUILD_PYTHON AND VARVE_BUILD_COMMAND)
  set(for_wheel COMPONENT wheel_data EXCLUDE_FROM_ALL)
  install(TARGETS varve_cli RUNTIME ${for_wheel})
  if(TARGET varve_gdal)
    install(FILES $<TARGET_FILE:varve_gdal> DESTINATION ${CMAKE_INSTALL_LIBDIR}/varve ${for_wheel})
  endif()
  if(VARVE_BUILD_MANUAL)
    set(printed ${PROJECT_BINARY_DIR}/tools/cli)
    install(FILES ${printed}/varve.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 ${for_wheel})
    install(FILES ${printed}/varve.bash RENAME varve
      DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions ${for_wheel})
  endif()
endif()
