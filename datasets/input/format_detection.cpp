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

/// SQLite and so GeoPackage, FlatGeobuf, Parquet.
bool is_container(std::string_view start) {
  constexpr std::array signatures = {"SQLite format 3", "fgb\3", "PAR1\x15"};
  return std::ranges::any_of(signatures, [&](const char* one) { return start.starts_with(one); });
}

Content content_with_root(std::string_view name) {
  if (name.starts_with("osm")) return Content::osm_xml;
  name.remove_prefix(name.find(':') + 1);
  if (name == "kml" || name == "Document" || name == "Folder" || name == "Placemark")
    return Content::kml;
  return name == "gpx" ? Content::gpx : Content::gis;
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
      return content_with_root(rest.substr(0, rest.find_first_of(" \t\r\n/>")));
    }
  }
  return Content::osm_xml;
}

/// Whether a feature, whose brace has been taken, has Esri's "attributes" and no "type".
bool has_esri_members(JsonStream& stream) {
  bool has_attributes = false;
  for (bool has_more = true; has_more; has_more = stream.take(',')) {
    const std::string name = stream.take_name();
    if (name == "type") return false;
    has_attributes = has_attributes || name == "attributes";
    std::string unused;
    stream.take_value(unused);
  }
  return has_attributes;
}

/// Decides by the members of the top-level object that appear in the first block.
Content content_of_json(TextInput head) {
  std::set<std::string> names;
  std::string type;
  std::string value;
  bool has_attributes = false;
  bool is_whole = false;
  try {
    JsonStream stream(std::move(head));
    for (bool has_more = stream.take('{'); has_more; has_more = stream.take(',')) {
      const std::string name = stream.take_name();
      names.insert(name);
      if (name == "features" && stream.take('[')) {
        has_attributes = stream.take('{') && has_esri_members(stream);
        break;
      }
      stream.take_value(value = {});
      if (name == "type") type = value;
    }
    is_whole = stream.take('}');
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the head ends anywhere.
  }
  const auto has = [&](const char* name) { return names.contains(name); };
  if (type == R"("Topology")" ||
      (type.empty() && (has("arcs") || (has("transform") && has("objects")))))
    return Content::topojson;
  if (has("features")) {
    const bool is_esri = has_attributes || has("geometryType") || has("objectIdFieldName") ||
                         has("spatialReference");
    return is_esri && type.empty() ? Content::esri_json : Content::geojson;
  }
  if (type.empty() && has("elements")) return Content::osm_json;
  const bool may_be_feature =
      has("geometry") || has("geometries") || has("coordinates") || has("properties");
  return may_be_feature && !is_whole ? Content::geojson : Content::json;
}

}  // namespace

Content content_of(const InputFile& file, const std::string& encoding) {
  const std::string_view start = file.start();
  if (is_pbf(start)) return Content::osm_pbf;
  if (start.starts_with("PK\3\4")) return Content::zip;
  if (is_container(start)) return Content::gis;
  const std::optional<char> first = first_character(start);
  if (!first) throw_invalid_input(file.name(), "the file is empty");
  if (is_binary(start)) return Content::binary;
  if (first == '<') return content_of_xml(start);
  if (first == '{') return content_of_json(TextInput(file.head(), encoding));
  if (first == '[') return Content::json;
  return first == '\x1e' ? Content::geojson : Content::text;
}

}  // namespace varve::datasets
