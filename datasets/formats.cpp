#include "datasets/formats.h"

#include <fmt/core.h>

#include <utility>

#include "datasets/geojson/geojson_source.h"
#include "datasets/osm/osm_source.h"
#include "datasets/rejection.h"
#include "datasets/text_input.h"
#include "spatial/json_text.h"

namespace varve::datasets {
namespace {

/// The first block of a PBF file has a short header, which names it.
bool is_pbf(std::string_view start) {
  constexpr std::size_t max_header = 64;
  return start.starts_with('\0') &&
         start.substr(0, max_header).find("OSMHeader") != std::string_view::npos;
}

}  // namespace

std::unique_ptr<FeatureSource> open_source(InputFile file, const ReadOptions& options) {
  const std::string_view start = file.start();
  if (is_pbf(start)) return open_osm_pbf(std::move(file), options);
  const std::optional<char> first = first_character(start);
  if (first == '<') return open_osm_xml(std::move(file), options);
  if (first == '{' || first == '[' || first == '\x1e')
    return open_geojson(std::move(file), options);
  if (!first) reject(file.name(), "the file is empty");
  reject(file.name(), fmt::format("it is neither OSM (PBF or XML) nor GeoJSON: it starts with '{}'",
                                  spatial::excerpt(start.substr(0, 20))));
}

}  // namespace varve::datasets
