#include "datasets/formats.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <initializer_list>
#include <utility>

#include "datasets/csv/csv_source.h"
#include "datasets/documents/document_source.h"
#include "datasets/geojson/geojson_source.h"
#include "datasets/gis/gdal_source.h"
#include "datasets/input/format_detection.h"
#include "datasets/input/server_replies.h"
#include "datasets/table/json_records.h"
#include "datasets/text/errors.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::any_of(
      names, [&](std::string_view one) { return spatial::equal_in_any_case(name, one); });
}

bool is_osm(Content content) {
  return content == Content::osm_pbf || content == Content::osm_xml || content == Content::osm_json;
}

[[noreturn]] void reject_content(const std::string& name, std::string_view start,
                                 std::string_view verdict) {
  throw_invalid_input(
      name, fmt::format("{}: it starts with '{}'", verdict,
                        spatial::excerpt(start.substr(0, start.find_first_of("\r\n", 1)))));
}

/// Text with no header that names coordinates may still be DXF, MapInfo or the like.
bool may_be_for_gdal(const InputFile& file, Content content) {
  if (content == Content::gis || content == Content::zip) return true;
  // GDAL needs a plain file, and copying a stream of unknown content to one might never end.
  if (!file.is_plain()) return false;
  const std::string extension = std::filesystem::path(file.name()).extension();
  return content == Content::binary || !is_one_of(extension, {"", ".csv", ".tsv", ".txt"});
}

/// Null if the name or the extension is not that of a format in documents/.
const DocumentFormat* document_format_named(std::string_view name) {
  if (is_one_of(name, {"kml", "kmz", "libkml"})) return &kml_format;
  if (is_one_of(name, {"gpx"})) return &gpx_format;
  if (is_one_of(name, {"topojson"})) return &topojson_format;
  return is_one_of(name, {"esrijson"}) ? &esri_json_format : nullptr;
}

const DocumentFormat* document_format_of(Content content) {
  if (content == Content::kml) return &kml_format;
  if (content == Content::gpx) return &gpx_format;
  if (content == Content::topojson) return &topojson_format;
  return content == Content::esri_json ? &esri_json_format : nullptr;
}

/// The file itself if it is a document, or else those that it has zipped.
std::vector<Document> documents_in(InputFile& file, Content content) {
  if (const DocumentFormat* const format = document_format_of(content))
    return {{format, [](InputFile& whole) { return whole.again(); }}};
  std::vector<Document> documents;
  if (content != Content::zip) return documents;
  for (const std::string& member : zip_members(file)) {
    const std::string extension = member.substr(member.rfind('.') + 1);
    // Portals put a KML copy beside the real thing.
    if (is_one_of(extension, {"shp", "gpkg", "fgb", "gml", "tab", "mif", "sqlite", "gdbtable"}))
      return {};
    if (const DocumentFormat* const format = document_format_named(extension);
        format != nullptr && !is_one_of(extension, {"kmz"}))
      documents.push_back(
          {format, [member](InputFile& zip) { return unzipped(zip, member); }, member});
  }
  return documents;
}

OpenFile open_by_content(InputFile file, const ReadOptions& options, OsmSources& osm) {
  const Content content = content_of(file, options.encoding);
  if (is_osm(content)) return {InputReader::osm, osm.open(std::move(file), content)};
  if (is_one_of(options.format, {"osm", "pbf"}))
    reject_content(file.name(), file.start(), "it is not OSM, whatever `format` says");
  if (content == Content::json) {
    if (auto source = open_json_records(file, options))
      return {InputReader::json_records, std::move(source)};
  }
  if (content == Content::json || content == Content::gis)
    refuse_server_error(file, options.encoding);
  if (std::vector<Document> documents = documents_in(file, content); !documents.empty())
    return {InputReader::gis, open_documents(std::move(file), std::move(documents), options)};
  if (document_format_named(options.format) != nullptr)
    reject_content(file.name(), file.start(),
                   fmt::format("it is not {}, whatever `format` says", options.format));
  if (content == Content::geojson || content == Content::json)
    return {InputReader::geojson, open_geojson(std::move(file), options)};
  if (content == Content::text && has_csv_header(file, options))
    return {InputReader::csv, open_csv(std::move(file), options)};

  const std::string start(file.start());
  if (may_be_for_gdal(file, content)) {
    if (auto source = open_with_gdal(file, options)) return {InputReader::gis, std::move(source)};
  }
  // No reader accepts this text. The CSV reader throws the most helpful error.
  if (content == Content::text) return {InputReader::csv, open_csv(std::move(file), options)};
  reject_content(file.name(), start,
                 "it is not OSM, GeoJSON or CSV, nor in a format that is read through GDAL");
}

}  // namespace

OpenFile open_source(InputFile file, const ReadOptions& options, OsmSources& osm) {
  const std::string& format = options.format;
  if (!file.is_folder()) {
    if (is_one_of(format, {"", "osm", "pbf", "json", "gdal"}) ||
        document_format_named(format) != nullptr)
      return open_by_content(std::move(file), options, osm);
    if (is_one_of(format, {"geojson", "geojsonseq"})) {
      refuse_server_error(file, options.encoding);
      return {InputReader::geojson, open_geojson(std::move(file), options)};
    }
    if (is_one_of(format, {"csv", "tsv"}))
      return {InputReader::csv, open_csv(std::move(file), options)};
  }
  if (auto source = open_with_gdal(file, options)) return {InputReader::gis, std::move(source)};
  throw_invalid_input(file.name(), format.empty()
                                       ? "it is a directory; name the files in it"
                                       : fmt::format("GDAL cannot read it as `format` {}", format));
}

std::vector<std::string> unused_options(const OpenFile& file, const IngestOptions& options) {
  constexpr std::array names = {"OSM", "GeoJSON", "CSV", "JSON records", "a GIS file"};
  const InputReader reader = file.reader;
  std::vector<std::string> warnings;
  const auto check = [&](std::string_view flag, bool is_set, bool applies) {
    if (!is_set || applies) return;
    warnings.push_back(
        fmt::format("{} does not apply to {}", flag, names.at(static_cast<std::size_t>(reader))));
  };
  check("`crs`", !options.crs.empty(), reader != InputReader::osm);
  check("`id_property`", !options.id_property.empty(), reader != InputReader::osm);
  check("`layer`", !options.layer.empty() || !options.layers.empty(), reader == InputReader::gis);
  // An updatable store saves these two options for the OSM files that it loads later.
  check("`all_nodes`", options.all_nodes, reader == InputReader::osm || options.updatable);
  check("`keep_incomplete`", options.keep_incomplete,
        reader == InputReader::osm || options.updatable);
  check("`x_column`", !options.csv.x_column.empty(), file.source->is_table());
  check("`wkt_column`", !options.csv.wkt_column.empty(), file.source->is_table());
  check("`separator`", options.csv.separator.has_value(), reader == InputReader::csv);
  return warnings;
}

}  // namespace varve::datasets
