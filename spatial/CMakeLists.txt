target_sources(varve PRIVATE
  bulk_load.cpp
  changes.cpp
  database.cpp
  degrees.cpp
  geometry.cpp
  geometry_codec.cpp
  geos.cpp
  id.cpp
  json_text.cpp
  outline.cpp
  results.cpp
  schema.cpp
  snapshot.cpp
  statistics.cpp
  window_query.cpp
  window_refiner.cpp
  wkt_reader.cpp
  wkt_writer.cpp
  write_batch.cpp
)
set_source_files_properties(database.cpp TARGET_DIRECTORY varve
  PROPERTIES COMPILE_DEFINITIONS VARVE_VERSION="${PROJECT_VERSION}")
target_link_libraries(varve PRIVATE GEOS::geos_c simdjson::simdjson)
