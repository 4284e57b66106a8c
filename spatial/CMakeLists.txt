target_sources(varve PRIVATE
  database.cpp
  feature/id.cpp
  filter/conditions.cpp
  geometry/degrees.cpp
  geometry/edge_grid.cpp
  geometry/edge_index.cpp
  geometry/geodesic.cpp
  geometry/geometry.cpp
  geometry/geometry_codec.cpp
  geometry/geos.cpp
  geometry/globe_metric.cpp
  geometry/outline.cpp
  geometry/plane_metric.cpp
  geometry/wkt_reader.cpp
  geometry/wkt_writer.cpp
  query/fetcher.cpp
  query/near_source.cpp
  query/page_releaser.cpp
  query/plan.cpp
  query/results.cpp
  query/shape_filter.cpp
  query/window_refiner.cpp
  query/window_source.cpp
  repair/index_consistency.cpp
  repair/integrity_check.cpp
  repair/repair.cpp
  repair/salvage.cpp
  repair/salvage_reader.cpp
  schema/index.cpp
  schema/lazy_ids.cpp
  schema/schema.cpp
  schema/settings.cpp
  snapshot.cpp
  statistics.cpp
  text/json_text.cpp
  write/alter.cpp
  write/bulk_load.cpp
  write/changes.cpp
  write/side_trees.cpp
  write/write_batch.cpp
)
target_compile_definitions(varve PRIVATE VARVE_VERSION="${PROJECT_VERSION}")
target_include_directories(varve SYSTEM PRIVATE ${Boost_INCLUDE_DIRS})
target_link_libraries(varve PRIVATE GEOS::geos_c simdjson::simdjson)
