target_sources(varve PRIVATE
  bulk_load.cpp
  changes.cpp
  conditions.cpp
  database.cpp
  degrees.cpp
  geometry.cpp
  geometry_codec.cpp
  geos.cpp
  id.cpp
  index.cpp
  json_text.cpp
  lazy_ids.cpp
  outline.cpp
  plan.cpp
  reshaping.cpp
  results.cpp
  schema.cpp
  settings.cpp
  snapshot.cpp
  statistics.cpp
  window_query.cpp
  window_refiner.cpp
  wkt_reader.cpp
  wkt_writer.cpp
  write_batch.cpp
)
target_compile_definitions(varve PRIVATE VARVE_VERSION="${PROJECT_VERSION}")
target_link_libraries(varve PRIVATE GEOS::geos_c simdjson::simdjson)
