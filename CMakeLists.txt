cmake_minimum_required(VERSION 3.22)
project(varve VERSION 0.2.0 DESCRIPTION "An embedded spatial database" LANGUAGES CXX)

if(PROJECT_IS_TOP_LEVEL)  # Otherwise this name is the other project's.
  option(BUILD_TESTING "Build the tests" ON)
endif()
option(VARVE_BUILD_COMMAND "Build the command line" ${PROJECT_IS_TOP_LEVEL})
option(VARVE_BUILD_BENCHMARK "Build the benchmark" OFF)
option(VARVE_BUILD_FUZZER "Build the fuzzer, which needs Clang and the tests" OFF)
option(VARVE_WERROR "Treat warnings as errors" OFF)

include(cmake/Conda.cmake)
include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Embed.cmake)
include(cmake/Python.cmake)

# The layers, from the bottom up. The first ones together are the store library.
add_library(varve)
add_library(varve::varve ALIAS varve)
varve_configure_library(varve)
add_subdirectory(core)
add_subdirectory(rtree)
add_subdirectory(partitioners)
add_subdirectory(spatial)
add_subdirectory(datasets)
add_subdirectory(tools)

include(cmake/Install.cmake)
include(cmake/PkgConfig.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Deb.cmake)
endif()

if(BUILD_TESTING AND PROJECT_IS_TOP_LEVEL)
  enable_testing()
  add_subdirectory(tests)
endif()
