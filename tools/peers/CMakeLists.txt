find_package(Boost 1.74 REQUIRED)
find_library(VARVE_ROCKSDB_LIBRARY rocksdb REQUIRED)

add_executable(varve_peers)
varve_configure_target(varve_peers)
target_sources(varve_peers PRIVATE
  boost_contender.cpp
  main.cpp
  measurement.cpp
  prepared_polygon.cpp
  rocksdb_contender.cpp
  shape_measurement.cpp
  varve_contender.cpp
  workload.cpp
)
# Each contender is compiled by itself, so that none is inlined into the timing.
set_target_properties(varve_peers PROPERTIES UNITY_BUILD OFF)
target_link_libraries(varve_peers PRIVATE GEOS::geos_c)
target_compile_definitions(varve_peers PRIVATE BOOST_ALLOW_DEPRECATED_HEADERS)
target_link_libraries(varve_peers PRIVATE varve::datasets fmt::fmt Boost::headers ${VARVE_ROCKSDB_LIBRARY})
