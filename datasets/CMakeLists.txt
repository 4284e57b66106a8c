add_library(varve_datasets)
add_library(varve::datasets ALIAS varve_datasets)
set_target_properties(varve_datasets PROPERTIES EXPORT_NAME datasets)
varve_configure_library(varve_datasets)

target_sources(varve_datasets PRIVATE
  apply.cpp
  csv/column_types.cpp
  csv/csv_source.cpp
  csv/header.cpp
  csv/row_parser.cpp
  csv/row_reader.cpp
  documents/document_source.cpp
  documents/esri_geometry.cpp
  documents/esri_reader.cpp
  documents/gpx_reader.cpp
  documents/kml_geometry.cpp
  documents/kml_reader.cpp
  documents/property_list.cpp
  documents/topojson_reader.cpp
  documents/xml_tree.cpp
  file_load.cpp
  formats.cpp
  geojson/feature_cutter.cpp
  geojson/feature_parser.cpp
  geojson/geojson_object.cpp
  geojson/geojson_source.cpp
  geojson/geojson_writer.cpp
  geometry/antimeridian.cpp
  geometry/clipping.cpp
  geometry/poly_file.cpp
  geometry/reprojection.cpp
  geometry/rings.cpp
  gis/gdal_source.cpp
  gis/layer_fields.cpp
  ingest.cpp
  input/decompressor.cpp
  input/feature_spool.cpp
  input/format_detection.cpp
  input/input_file.cpp
  input/json_stream.cpp
  input/server_replies.cpp
  input/temporary.cpp
  input/text_input.cpp
  input/xml_stream.cpp
  osm/crossings.cpp
  osm/feature_builder.cpp
  osm/json_file.cpp
  osm/object_writer.cpp
  osm/pbf_blocks.cpp
  osm/pbf_file.cpp
  osm/resolver.cpp
  osm/seen_versions.cpp
  osm/spill.cpp
  osm/tagging.cpp
  osm/topology.cpp
  osm/updates/applied_files.cpp
  osm/updates/change_file.cpp
  osm/updates/local_edits.cpp
  osm/updates/rebuilder.cpp
  osm/updates/recorder.cpp
  osm/updates/records.cpp
  osm/updates/replication.cpp
  osm/updates/replication_folder.cpp
  osm/updates/saved_options.cpp
  osm/updates/saved_region.cpp
  osm/updates/saved_selection.cpp
  osm/updates/stored_objects.cpp
  osm/updates/touched_features.cpp
  osm/updates/updater.cpp
  osm/updates/version_rules.cpp
  osm/xml_file.cpp
  osm/xml_objects.cpp
  osm_sources.cpp
  output/column_survey.cpp
  output/csv_output.cpp
  output/destination.cpp
  output/draft.cpp
  output/export.cpp
  output/geojson_output.cpp
  output/geometry_survey.cpp
  output/gis_formats.cpp
  output/gis_output.cpp
  output/joined_features.cpp
  output/losses.cpp
  output/map_page.cpp
  output/output_file.cpp
  output/selection.cpp
  output/table.cpp
  pipeline/batch_builder.cpp
  pipeline/pipeline.cpp
  pipeline/reprojector.cpp
  shapes.cpp
  table/geometry_cells.cpp
  table/geometry_columns.cpp
  table/json_records.cpp
  table/number_cells.cpp
  table/record_parser.cpp
  text/escaping.cpp
  text/id_property.cpp
  text/json_members.cpp
  text/json_output.cpp
  text/json_view.cpp
  text/property_names.cpp
  workloads/churn_workload.cpp
  workloads/key_workload.cpp
  workloads/payloads.cpp
  workloads/synthetic_points.cpp
  workloads/window_sizes.cpp
  workloads/window_workload.cpp
  workloads/zipfian.cpp
)
varve_embed(varve_datasets
  output/map/map.css
  output/map/map.html
  output/map/map_controls.js
  output/map/map_details.js
  output/map/map_parts.js
  output/map/map_picture.js
  output/map/map_view.js
)
target_compile_definitions(varve_datasets PRIVATE OSMIUM_WITH_LZ4)
# libosmium keeps strings behind its objects, where GCC takes them to be out of bounds.
target_compile_options(varve_datasets PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overread>)
target_include_directories(varve_datasets SYSTEM PRIVATE
  ${VARVE_OSMIUM_INCLUDE_DIR} ${VARVE_PROTOZERO_INCLUDE_DIR} ${VARVE_LZ4_INCLUDE_DIR}
  ${VARVE_ZSTD_INCLUDE_DIR})
target_link_libraries(varve_datasets
  PUBLIC varve
  PRIVATE fmt::fmt simdjson::simdjson TBB::tbb Threads::Threads
    ZLIB::ZLIB BZip2::BZip2 EXPAT::EXPAT ${VARVE_LZ4_LIBRARY} ${VARVE_ZSTD_LIBRARY})

add_subdirectory(gdal)
