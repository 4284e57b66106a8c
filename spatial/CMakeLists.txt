target_sources(varve PRIVATE
  agreement.cpp
  bulk_load.cpp
  changes.cpp
  conditions.cpp
  database.cpp
  degrees.cpp
  edge_grid.cpp
  edge_index.cpp
  examination.cpp
  fetcher.cpp
  geodesic.cpp
  geometry.cpp
  geometry_codec.cpp
  geos.cpp
  globe_ruler.cpp
  id.cpp
  index.cpp
  json_text.cpp
  lazy_ids.cpp
  near_query.cpp
  outline.cpp
  page_releaser.cpp
  plan.cpp
  plane_ruler.cpp
  remains.cpp
  repair.cpp
  reshaping.cpp
  results.cpp
  salvage.cpp
  schema.cpp
  settings.cpp
  shape_filter.cpp
  side_trees.cpp
  snapshot.cpp
  statistics.cpp
  window_query.cpp
  window_refiner.cpp
  wkt_reader.cpp
  wkt_writer.cpp
  write_batch.cpp
)
target_compile_definitions(varve PRIVATE VARVE_VERSION="${PROJECT_VERSION}")
target_include_directories(varve SYSTEM PRIVATE ${Boost_INCLUDE_DIRS})
target_link_libraries(varve PRIVATE GEOS::geos_c simdjson::simdjson)
