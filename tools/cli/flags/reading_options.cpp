#include "tools/cli/flags/reading_options.h"

namespace varve::cli {
namespace {

std::optional<char> separator_named(const std::string& text) {
  if (text.empty()) return std::nullopt;
  if (text == "tab" || text == "\\t") return '\t';
  if (text.size() != 1) throw UsageError("--separator takes one ASCII character, or the word tab");
  return text.front();
}

}  // namespace

std::vector<Parameter> with_reading_options(std::vector<Parameter> parameters) {
  parameters.insert(
      parameters.end(),
      {offering({"osm", "geojson", "csv", "tsv", "gpkg", "fgb", "shp", "gml", "kml", "gpx"},
                {"--format", "NAME",
                 "The input format: osm, geojson, csv, tsv, kml, or a GDAL format such as gpkg"}),
       {"--crs", "CRS",
        "The input's coordinate system: a code such as EPSG:3857, WKT or PROJ text"},
       {"--layer", "NAME", "Read this layer or sheet of the file", true},
       {"--all-layers", "", "Read every layer that has geometries"},
       {"--encoding", "NAME", "The text encoding, as iconv names it, such as windows-1251"},
       {"--skip-invalid", "", "Leave out invalid features, and show the first few"},
       {"--keep-incomplete", "", "OSM: keep a way that lacks nodes, as a line through the others"},
       {"--x-column", "NAME", "Tables: the column of the longitude or x, by name or number"},
       {"--y-column", "NAME", "Tables: the column of the latitude or y"},
       {"--wkt-column", "NAME", "Tables: the column of the geometry, as WKT, WKB or GeoJSON"},
       {"--separator", "CHAR", "CSV: the separator, as a character or the word tab"}});
  return parameters;
}

IngestOptions reading_options_from(const Arguments& arguments) {
  const auto text = [&](const std::string& flag) {
    return arguments.has(flag) ? arguments.one(flag) : std::string();
  };
  return {.format = text("--format"),
          .crs = text("--crs"),
          .encoding = text("--encoding"),
          .skip_invalid = arguments.has("--skip-invalid"),
          .keep_incomplete = arguments.has("--keep-incomplete"),
          .csv = {text("--x-column"), text("--y-column"), text("--wkt-column"),
                  separator_named(text("--separator"))},
          .layers = arguments.all("--layer"),
          .all_layers = arguments.has("--all-layers")};
}

}  // namespace varve::cli
