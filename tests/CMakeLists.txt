find_package(GEOS 3.11 REQUIRED)
find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_library(VARVE_PROJ_LIBRARY proj REQUIRED)
include(GoogleTest)

# A conda environment tells PROJ to download its grids.
set(offline PROJ_NETWORK=OFF)

option(VARVE_UNITY_TESTS "Compile many test files as one, unoptimized" OFF)

add_library(varve_test_support STATIC
  support/bare_tree.cpp
  support/browser.cpp
  support/examples.cpp
  support/memory_file_system.cpp
  support/model.cpp
  support/oracle.cpp
  support/scratch.cpp
)
varve_configure_target(varve_test_support)
target_compile_definitions(varve_test_support PUBLIC
  VARVE_COMMAND="$<TARGET_FILE:varve_cli>" VARVE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(varve_test_support PUBLIC varve GTest::gtest fmt::fmt GEOS::geos_c)

add_subdirectory(fuzz)

add_custom_target(varve_threaded_tests)

# varve_add_tests(LAYER [LIBRARIES library...] [THREADED file...] SOURCES file...) makes the program
# varve_LAYER_tests. Under ThreadSanitizer it has only the THREADED files.
function(varve_add_tests layer)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "LIBRARIES;THREADED;SOURCES")
  set(target varve_${layer}_tests)
  if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize=thread")
    add_executable(${target} ${given_THREADED} ${given_SOURCES})
    add_dependencies(${target} varve_cli)
    set(label ${layer})
  elseif(given_THREADED)
    add_executable(${target} ${given_THREADED})
    add_dependencies(varve_threaded_tests ${target})
    set(label threaded)
  else()
    return()
  endif()
  varve_configure_target(${target})
  target_compile_definitions(${target} PRIVATE VARVE_WITH_GDAL=$<BOOL:${VARVE_WITH_GDAL}>)
  target_link_libraries(${target} PRIVATE
    varve_test_support GTest::gtest_main GTest::gmock rapidcheck ${given_LIBRARIES})
  if(VARVE_UNITY_TESTS OR CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
    # Compiling the same templates for each file, or optimizing them, would take most of CI's time.
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 21)
    target_compile_options(${target} PRIVATE -O0 -Wno-shadow)
  else()
    set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
    target_precompile_headers(${target} PRIVATE
      <algorithm> <filesystem> <functional> <future> <map> <random> <fmt/format.h> <gtest/gtest.h>)
  endif()
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES LABELS ${label} ENVIRONMENT ${offline})
endfunction()

varve_add_tests(core
  THREADED
    core/log/log_test.cpp
    core/merge/executor_test.cpp
    core/merge/scheduler_test.cpp
  SOURCES
    core/base/coding_test.cpp
    core/base/memo_test.cpp
    core/btree/btree_test.cpp
    core/io/checked_file_test.cpp
    core/policies/policies_test.cpp
    core/policies/primary_modes_test.cpp
    core/policies/termination_test.cpp
    core/simulator/simulator_test.cpp
)

varve_add_tests(rtree
  SOURCES
    rtree/entry/curves_test.cpp
    rtree/search/node_kernels_test.cpp
    rtree/search/search_test.cpp
)

varve_add_tests(partitioners
  SOURCES
    partitioners/partitioners_test.cpp
)

varve_add_tests(spatial
  LIBRARIES varve::datasets simdjson::simdjson ${VARVE_PROJ_LIBRARY}
  THREADED
    spatial/model_test.cpp
    spatial/refresh_test.cpp
    spatial/threads_test.cpp
    spatial/write/updates_test.cpp
  SOURCES
    spatial/cql/filter_test.cpp
    spatial/cql/random_filters_test.cpp
    spatial/crash_test.cpp
    spatial/database_test.cpp
    spatial/decay_test.cpp
    spatial/feature/id_test.cpp
    spatial/feature/values_test.cpp
    spatial/folders_test.cpp
    spatial/fork_test.cpp
    spatial/geometry/geometry_codec_test.cpp
    spatial/geometry/geometry_test.cpp
    spatial/join/join_test.cpp
    spatial/postings/tag_index_test.cpp
    spatial/predicates/relate_test.cpp
    spatial/query/everyday_test.cpp
    spatial/query/near_shapes_test.cpp
    spatial/query/nearest_test.cpp
    spatial/query/predicates_test.cpp
    spatial/query/shapes_test.cpp
    support/measures.cpp
    spatial/repair/damage_test.cpp
    spatial/repair/groups_test.cpp
    spatial/repair/restore_test.cpp
    spatial/schema/configurations_test.cpp
    spatial/schema/indexes_test.cpp
    spatial/schema/run_sizes_test.cpp
    spatial/text/json_text_test.cpp
)

if(TARGET varve_spatial_tests)
  target_link_libraries(varve_spatial_tests PRIVATE Boost::headers)
  target_compile_definitions(varve_spatial_tests PRIVATE BOOST_ALLOW_DEPRECATED_HEADERS)
endif()

varve_add_tests(datasets
  LIBRARIES varve::datasets simdjson::simdjson TBB::tbb ${VARVE_ZSTD_LIBRARY}
  SOURCES
    datasets/arrow/arrow_test.cpp
    datasets/csv/csv_test.cpp
    datasets/documents/documents_test.cpp
    datasets/geojson/geojson_test.cpp
    datasets/geometry/mending_test.cpp
    datasets/gis/gdal_test.cpp
    datasets/osm/borders_test.cpp
    datasets/osm/editor_files_test.cpp
    datasets/osm/following_test.cpp
    datasets/osm/id_table_test.cpp
    datasets/ordinary_files_test.cpp
    datasets/osm/odd_files_test.cpp
    datasets/osm/osm_test.cpp
    datasets/osm/osmium_export_test.cpp
    datasets/osm/replication_test.cpp
    datasets/osm/updates_test.cpp
    datasets/output/export_test.cpp
    datasets/output/map_contents_test.cpp
    datasets/output/map_page_test.cpp
    datasets/pipeline/pipeline_test.cpp
    datasets/public_data_test.cpp
    datasets/table/tables_test.cpp
    datasets/text/escaping_test.cpp
)

if(TARGET varve_datasets_tests)
  target_include_directories(varve_datasets_tests SYSTEM PRIVATE
    ${VARVE_OSMIUM_INCLUDE_DIR} ${VARVE_PROTOZERO_INCLUDE_DIR})
endif()

varve_add_tests(tools
  LIBRARIES varve::datasets varve_experiments simdjson::simdjson
  SOURCES
    tools/cli/cases_test.cpp
    tools/cli/command_line_test.cpp
    tools/cli/guides_test.cpp
    tools/cli/join_test.cpp
    tools/cli/limits_test.cpp
    tools/cli/processes_test.cpp
    tools/cli/query_test.cpp
    tools/cli/questions_test.cpp
    tools/cli/tuning_test.cpp
    tools/experiments/advice_test.cpp
    tools/experiments/compare_test.cpp
    tools/experiments/experiments_test.cpp
    tools/experiments/windows_test.cpp
)

varve_add_tests(compat
  LIBRARIES varve::datasets
  SOURCES
    compat/fixtures.cpp
    compat/format_1_test.cpp
    compat/upgrade_test.cpp
)

varve_add_tests(fuzz
  LIBRARIES varve_fuzz_targets
  SOURCES
    fuzz/findings_test.cpp
)

add_executable(varve_whole_api compat/whole_api.cpp)
varve_configure_target(varve_whole_api)
target_link_libraries(varve_whole_api PRIVATE varve::datasets)
add_test(NAME Compatibility.AProgramOfTheWholeApiRuns
  COMMAND varve_whole_api ${CMAKE_CURRENT_BINARY_DIR}/whole-api)

# Built here too, for the warnings and the linter.
add_subdirectory(${PROJECT_SOURCE_DIR}/docs/examples examples)
varve_configure_target(first_store)
varve_configure_target(find_cafes)
varve_configure_target(load_file)
varve_configure_target(fleet_tracker)

# Installs the build, and makes and runs the examples of the docs against that, as a user would.
add_test(NAME Package.BuildsAndRunsTheExamples
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packages/installed_test.sh
    ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR} ${CMAKE_CXX_COMPILER} "${CMAKE_CXX_FLAGS}"
    $<BOOL:${VARVE_WITH_GDAL}> $<BOOL:${VARVE_BUILD_GDAL_DRIVER}>)
add_test(NAME Layers.CheckFindsEachKindOfBreach
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tools/layers_test.sh ${PROJECT_SOURCE_DIR})
add_test(NAME InstallPackages.AskForWhatTheReleaseHas
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tools/install_packages_test.sh ${PROJECT_SOURCE_DIR})
add_test(NAME Skips.CheckFindsThoseOfEachRunner
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tools/skips_test.sh ${PROJECT_SOURCE_DIR})

find_program(VARVE_SYSTEM_PYTHON python3 HINTS ${varve_programs} REQUIRED)
add_test(NAME Docs.LinksResolveAndEveryPageIsIndexed
  COMMAND ${VARVE_SYSTEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/docs/check_links.py ${PROJECT_SOURCE_DIR})
add_test(NAME Docs.LinkCheckFindsEachKindOfFault
  COMMAND ${VARVE_SYSTEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/docs/check_links_test.py)

set(with_varve
  ${CMAKE_COMMAND} -E env VARVE_COMMAND=$<TARGET_FILE:varve_cli> PYTHONDONTWRITEBYTECODE=1 ${offline})
if(VARVE_BUILD_MANUAL)
  foreach(part Manual Completion)
    add_test(NAME Shell.${part}
      COMMAND ${with_varve} VARVE_MANUAL_FOLDER=${PROJECT_BINARY_DIR}/tools/cli
        ${VARVE_SYSTEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/tools/cli/shell_test.py ${part})
  endforeach()
endif()
if(VARVE_BUILD_GDAL_DRIVER)
  # GeoPandas reads through Fiona on Debian, and through pyogrio in conda.
  set(binding fiona)
  if(VARVE_CONDA_PREFIX)
    set(binding pyogrio)
  endif()
  foreach(part reading writing streams ${binding})
    add_test(NAME GdalDriver.${part} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/gdal_driver
      COMMAND ${with_varve} GDAL_DRIVER_PATH=$<TARGET_FILE_DIR:varve_gdal_driver>
        ${VARVE_SYSTEM_PYTHON} -m unittest --verbose test_${part})
    set_property(TEST GdalDriver.${part} PROPERTY LABELS driver)
  endforeach()
endif()

if(VARVE_BUILD_PYTHON)
  add_subdirectory(python)
endif()

if(VARVE_BUILD_BENCHMARK)
  add_test(NAME Peers.AgreeWithVarveOrAreSkippedByName
    COMMAND ${PROJECT_SOURCE_DIR}/tools/peers/with-postgis
      ${CMAKE_CURRENT_SOURCE_DIR}/tools/benchmark_test.sh
      ${PROJECT_SOURCE_DIR} $<TARGET_FILE:varve_cli> $<TARGET_FILE:varve_peers>
      $<$<BOOL:${VARVE_BUILD_PYTHON}>:${PROJECT_BINARY_DIR}/python>)
endif()
