# GDAL finds a plugin by the name of its file, and the function that registers it by that name too.
add_library(varve_gdal_driver MODULE
  attribute_filter.cpp
  data_set.cpp
  driver.cpp
  feature_numbers.cpp
  feature_writer.cpp
  fields.cpp
  layer.cpp
  sample.cpp
  store.cpp
)
varve_configure_target(varve_gdal_driver)
set_target_properties(varve_gdal_driver PROPERTIES
  PREFIX "" OUTPUT_NAME ogr_Varve LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/gdalplugins
  CXX_VISIBILITY_PRESET hidden)
target_link_libraries(varve_gdal_driver
  PRIVATE varve::datasets varve_ogr_conversions GDAL::GDAL fmt::fmt)
# The program that loads it may have a varve of its own, of another release.
target_link_options(varve_gdal_driver PRIVATE LINKER:--no-undefined LINKER:--exclude-libs,ALL)
if(BUILD_SHARED_LIBS)
  set_target_properties(varve_gdal_driver PROPERTIES INSTALL_RPATH $ORIGIN/..)
endif()
install(TARGETS varve_gdal_driver LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/gdalplugins)
