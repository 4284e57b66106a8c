# The libraries to link. varveConfig.cmake.in, PkgConfig.cmake and Deb.cmake name the same ones.
find_package(Threads REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(simdjson 3.0 REQUIRED)
find_package(TBB 2021 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(EXPAT REQUIRED)
find_library(VARVE_LZ4_LIBRARY lz4 REQUIRED)
find_library(VARVE_ZSTD_LIBRARY zstd REQUIRED)
find_library(VARVE_UTF8PROC_LIBRARY utf8proc REQUIRED)

# Only a module links it, so varve's users need not.
find_package(GDAL 3.5 QUIET)
option(VARVE_WITH_GDAL "Build the module for GIS formats and reprojection" ${GDAL_FOUND})
if(VARVE_WITH_GDAL AND NOT TARGET GDAL::GDAL)
  find_package(GDAL 3.5 REQUIRED)
endif()

# The driver derives from GDAL's classes, whose virtual functions differ in other releases.
set(driver_is_usual OFF)
if(VARVE_WITH_GDAL AND GDAL_VERSION MATCHES "^3\\.[67]\\." AND PROJECT_IS_TOP_LEVEL
    AND NOT varve_is_instrumented)
  set(driver_is_usual ON)
endif()
option(VARVE_BUILD_GDAL_DRIVER "Build the plugin with which GDAL opens a store" ${driver_is_usual})
if(VARVE_BUILD_GDAL_DRIVER AND NOT VARVE_WITH_GDAL)
  message(STATUS "The GDAL driver is left out, since VARVE_WITH_GDAL is off")
  set(VARVE_BUILD_GDAL_DRIVER OFF)
endif()

# Headers alone, needed only to build.
find_package(Boost 1.74 REQUIRED)
if(VARVE_BUILD_COMMAND)
  find_package(CLI11 2.1 REQUIRED)
endif()
find_path(VARVE_HWY_INCLUDE_DIR hwy/highway.h REQUIRED)
find_path(VARVE_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_path(VARVE_LZ4_INCLUDE_DIR lz4.h REQUIRED)
find_path(VARVE_ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_path(VARVE_UTF8PROC_INCLUDE_DIR utf8proc.h REQUIRED)
find_path(VARVE_PEGTL_INCLUDE_DIR tao/pegtl.hpp REQUIRED)
find_path(VARVE_OSMIUM_INCLUDE_DIR osmium/version.hpp REQUIRED)
find_path(VARVE_PROTOZERO_INCLUDE_DIR protozero/version.hpp REQUIRED)
