find_package(GEOS 3.11 REQUIRED)

add_executable(varve_peers)
varve_configure_target(varve_peers)
target_sources(varve_peers PRIVATE
  boost_contender.cpp
  common/figure.cpp
  common/footprint.cpp
  extract_measurement.cpp
  fleet_measurement.cpp
  geos_extract.cpp
  main.cpp
  measurement.cpp
  prepared_polygon.cpp
  shape_measurement.cpp
  varve_contender.cpp
  workload.cpp
)
# One unit will do, but for these two: they are quick enough for inlining into the timing to matter.
set_source_files_properties(boost_contender.cpp varve_contender.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(varve_peers PRIVATE BOOST_ALLOW_DEPRECATED_HEADERS)
target_link_libraries(varve_peers PRIVATE
  varve::datasets varve_report fmt::fmt Boost::headers GEOS::geos_c)

# Builds a peer if its library and header are found.
function(varve_add_peer name library header)
  string(TOUPPER ${name} upper)
  find_library(VARVE_${upper}_LIBRARY ${library})
  find_path(VARVE_${upper}_INCLUDE_DIR ${header} PATH_SUFFIXES postgresql)
  set(factory nullptr)
  if(VARVE_${upper}_LIBRARY AND VARVE_${upper}_INCLUDE_DIR)
    set(factory make_${name})
    target_sources(varve_peers PRIVATE ${name}_contender.cpp)
    target_include_directories(varve_peers SYSTEM PRIVATE ${VARVE_${upper}_INCLUDE_DIR})
    target_link_libraries(varve_peers PRIVATE ${VARVE_${upper}_LIBRARY})
  endif()
  target_compile_definitions(varve_peers PRIVATE VARVE_MAKE_${upper}=${factory})
endfunction()

varve_add_peer(postgis pq libpq-fe.h)
if(VARVE_POSTGIS_LIBRARY AND VARVE_POSTGIS_INCLUDE_DIR)
  target_sources(varve_peers PRIVATE postgis_extract.cpp common/postgres.cpp)
  target_compile_definitions(varve_peers PRIVATE VARVE_MAKE_POSTGIS_EXTRACT=make_postgis_extract)
else()
  target_compile_definitions(varve_peers PRIVATE VARVE_MAKE_POSTGIS_EXTRACT=nullptr)
endif()
varve_add_peer(rocksdb rocksdb rocksdb/db.h)
varve_add_peer(spatialindex spatialindex spatialindex/SpatialIndex.h)
varve_add_peer(sqlite sqlite3 sqlite3.h)
if(VARVE_SQLITE_LIBRARY AND VARVE_SQLITE_INCLUDE_DIR)
  target_compile_definitions(varve_peers PRIVATE VARVE_MAKE_SHARED_SQLITE=make_shared_sqlite)
else()
  target_compile_definitions(varve_peers PRIVATE VARVE_MAKE_SHARED_SQLITE=nullptr)
endif()
