# The libraries to link. varveConfig.cmake.in, PkgConfig.cmake and Deb.cmake name the same ones.
find_package(Threads REQUIRED)
find_package(fmt 9 REQUIRED)
if(fmt_VERSION VERSION_GREATER_EQUAL 12)  # Or <fmt/core.h> would not declare fmt::format.
  add_compile_definitions(FMT_DEPRECATED_HEAVY_CORE)
endif()
# Asked for a version, simdjson's package would refuse every later one.
find_package(simdjson REQUIRED)
if(simdjson_VERSION VERSION_LESS 3.0)
  message(FATAL_ERROR "varve needs simdjson 3.0 or later, and found ${simdjson_VERSION}")
endif()
find_package(TBB 2021 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(Iconv REQUIRED)  # Part of glibc, but a conda environment has its own.
find_library(VARVE_LZ4_LIBRARY lz4 REQUIRED)
find_library(VARVE_ZSTD_LIBRARY zstd REQUIRED)
find_library(VARVE_UTF8PROC_LIBRARY utf8proc REQUIRED)

# Only a module links it, so varve's users need not.
find_package(GDAL CONFIG QUIET)  # There is such a file from 3.5 on, if CMake built it.
if(NOT GDAL_FOUND)
  find_package(GDAL 3.5 QUIET)
endif()
option(VARVE_WITH_GDAL "Build the module for GIS formats and reprojection" ${GDAL_FOUND})
if(VARVE_WITH_GDAL AND NOT TARGET GDAL::GDAL)
  find_package(GDAL 3.5 REQUIRED)
endif()

# The driver derives from GDAL's classes, whose virtual functions change between releases.
set(driver_is_usual OFF)
if(VARVE_WITH_GDAL AND GDAL_VERSION VERSION_GREATER_EQUAL 3.6 AND GDAL_VERSION VERSION_LESS 3.14
    AND PROJECT_IS_TOP_LEVEL AND NOT varve_is_instrumented)
  set(driver_is_usual ON)
endif()
option(VARVE_BUILD_GDAL_DRIVER "Build the plugin with which GDAL opens a store" ${driver_is_usual})
if(VARVE_BUILD_GDAL_DRIVER AND NOT VARVE_WITH_GDAL)
  message(STATUS "The GDAL driver is left out, since VARVE_WITH_GDAL is off")
  set(VARVE_BUILD_GDAL_DRIVER OFF)
endif()

# Headers alone, needed only to build.
find_package(Boost 1.74 CONFIG QUIET)
if(NOT Boost_FOUND)  # Conda's headers come without that package file.
  find_path(Boost_INCLUDE_DIRS boost/geometry.hpp REQUIRED)
  add_library(Boost::headers INTERFACE IMPORTED)
  target_include_directories(Boost::headers INTERFACE ${Boost_INCLUDE_DIRS})
endif()
if(VARVE_BUILD_COMMAND)
  find_package(CLI11 2.1 REQUIRED)
endif()
find_path(VARVE_HWY_INCLUDE_DIR hwy/highway.h REQUIRED)
find_path(VARVE_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_path(VARVE_LZ4_INCLUDE_DIR lz4.h REQUIRED)
find_path(VARVE_ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_path(VARVE_UTF8PROC_INCLUDE_DIR utf8proc.h REQUIRED)
include(${CMAKE_CURRENT_LIST_DIR}/Headers.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/Leaflet.cmake)
