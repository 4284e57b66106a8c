#include "datasets/input/format_detection.h"

#include <algorithm>
#include <array>
#include <set>

#include "datasets/input/json_stream.h"
#include "datasets/input/text_input.h"
#include "datasets/text/errors.h"

namespace varve::datasets {
namespace {

/// A PBF file starts with a short blob header of the type "OSMHeader".
bool is_pbf(std::string_view start) {
  constexpr std::size_t max_header = 64;
  return start.starts_with('\0') &&
         start.substr(0, max_header).find("OSMHeader") != std::string_view::npos;
}

/// Zip, SQLite and so GeoPackage, FlatGeobuf, Parquet.
bool is_container(std::string_view start) {
  constexpr std::array signatures = {"PK\3\4", "SQLite format 3", "fgb\3", "PAR1\x15"};
  return std::ranges::any_of(signatures, [&](const char* one) { return start.starts_with(one); });
}

/// Decides by the name of the root element. Malformed XML goes to the OSM reader, which reports the
/// error.
Content content_of_xml(std::string_view start) {
  std::string text(start);
  // Dropping zero bytes reduces UTF-16 and UTF-32 to the ASCII that matters here.
  std::erase(text, '\0');
  for (std::size_t at = text.find('<'); at != std::string::npos; at = text.find('<', at + 1)) {
    const std::string_view rest = std::string_view(text).substr(at + 1);
    if (rest.starts_with("!--")) {
      at = std::min(text.find("-->", at), text.size());
    } else if (!rest.starts_with('?') && !rest.starts_with('!')) {
      return rest.starts_with("osm") ? Content::osm_xml : Content::gis;
    }
  }
  return Content::osm_xml;
}

/// Decides by the members of the top-level object that appear in the first block.
Content content_of_json(TextInput head) {
  std::set<std::string> names;
  std::string type;
  try {
    JsonStream stream(std::move(head));
    for (bool has_more = stream.take('{'); has_more; has_more = stream.take(',')) {
      const std::string name = stream.take_name();
      names.insert(name);
      std::string value;
      stream.take_value(value);
      if (name == "type") type = value;
    }
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the head ends anywhere.
  }
  if (!type.empty()) return type == R"("Topology")" ? Content::gis : Content::geojson;
  if (names.contains("geometryType") || names.contains("arcs")) return Content::gis;
  return names.contains("elements") && !names.contains("features") ? Content::osm_json
                                                                   : Content::geojson;
}

}  // namespace

Content content_of(const InputFile& file, const std::string& encoding) {
  const std::string_view start = file.start();
  if (is_pbf(start)) return Content::osm_pbf;
  if (is_container(start)) return Content::gis;
  const std::optional<char> first = first_character(start);
  if (!first) throw_invalid_input(file.name(), "the file is empty");
  if (is_binary(start)) return Content::binary;
  if (first == '<') return content_of_xml(start);
  if (first == '{') return content_of_json(TextInput(file.head(), encoding));
  return first == '[' || first == '\x1e' ? Content::geojson : Content::text;
}

}  // namespace varve::datasets
