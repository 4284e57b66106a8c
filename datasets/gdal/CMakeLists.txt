# GDAL takes about 100 ms to load, so it is linked to a module that is opened only when needed.
# The build tree has the module where an installation does, as seen from the programs.
set(module_name varve-gdal-${PROJECT_VERSION})
set(module_dir ${CMAKE_INSTALL_LIBDIR}/varve)
file(RELATIVE_PATH bin_to_modules ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/varve)

target_sources(varve_datasets PRIVATE loader.cpp)
target_compile_definitions(varve_datasets PRIVATE
  VARVE_GDAL_MODULE_NAME="${module_name}${CMAKE_SHARED_MODULE_SUFFIX}"
  VARVE_BIN_TO_MODULES="${bin_to_modules}")
target_link_libraries(varve_datasets PRIVATE ${CMAKE_DL_LIBS})

if(NOT VARVE_WITH_GDAL)
  return()
endif()

# The driver compiles these too. A library of their own would make the quickstart read GDAL's headers
# twice.
set(conversions field_values.cpp guard.cpp ogr_geometries.cpp outlines.cpp projection.cpp
  text_decoder.cpp)
list(TRANSFORM conversions PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/module/)
add_library(varve_ogr_conversions INTERFACE)
target_sources(varve_ogr_conversions INTERFACE ${conversions})
target_link_libraries(varve_ogr_conversions INTERFACE Iconv::Iconv)

add_library(varve_gdal MODULE
  module/data_sets.cpp
  module/entry.cpp
  module/layer_choice.cpp
  module/layer_reader.cpp
  module/ogr_writer.cpp
  module/shapefile_parts.cpp
  module/zip_files.cpp
)
varve_configure_target(varve_gdal)
cmake_path(ABSOLUTE_PATH bin_to_modules BASE_DIRECTORY ${PROJECT_BINARY_DIR}/bin NORMALIZE
  OUTPUT_VARIABLE built_module_dir)
set_target_properties(varve_gdal PROPERTIES
  PREFIX "" OUTPUT_NAME ${module_name} LIBRARY_OUTPUT_DIRECTORY ${built_module_dir}
  CXX_VISIBILITY_PRESET hidden)
target_include_directories(varve_gdal PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(varve_gdal PRIVATE varve_ogr_conversions GDAL::GDAL fmt::fmt)
target_link_options(varve_gdal PRIVATE LINKER:--no-undefined)
add_dependencies(varve_datasets varve_gdal)
install(TARGETS varve_gdal LIBRARY DESTINATION ${module_dir})

# A program of somebody else's lies anywhere, so it is told the way by its run path.
target_link_options(varve_datasets INTERFACE
  $<INSTALL_INTERFACE:LINKER:-rpath,$<INSTALL_PREFIX>/${module_dir}>)
if(NOT PROJECT_IS_TOP_LEVEL)
  target_link_options(varve_datasets INTERFACE
    $<BUILD_INTERFACE:LINKER:-rpath,$<TARGET_FILE_DIR:varve_gdal>>)
endif()
