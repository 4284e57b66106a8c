#include "datasets/geojson/geojson_object.h"

#include <fmt/core.h>
#include <simdjson.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <utility>

#include "datasets/pipeline/reprojector.h"
#include "datasets/text/errors.h"
#include "datasets/text/json_values.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

using Type = json::json_type;

static_assert(GeoJsonReader::padding >= simdjson::SIMDJSON_PADDING);

/// Validates a value that is otherwise ignored, since On-Demand does not check what it skips.
void skip(json::value value) {
  if (const auto fault = spatial::find_json_fault(json_text_of(value)))
    throw_invalid_input(fault->cause);
}

/// Finds the coordinate system in a `crs` member: a string or a number that is either the value
/// itself, or nested in it under one of the `naming` keys.
std::string system_in(json::value value, bool may_name = true, int depth = 0) {
  constexpr std::array naming = {"name", "code", "href", "urn", "proj4", "wkt"};
  const Type kind = value.type();
  if (may_name && kind == Type::string) return canonical_system(value.get_string().value());
  if (may_name && kind == Type::number)
    return canonical_system(without_final_space(value.raw_json_token()));
  std::string system;
  if (kind != Type::object || depth == 2) {
    skip(value);
    return system;
  }
  for (json::field field : value.get_object()) {
    const std::string_view name = field.unescaped_key();
    const bool is_naming = std::ranges::find(naming, name) != naming.end();
    std::string named = system_in(field.value(), is_naming, depth + 1);
    if (system.empty()) system = std::move(named);
  }
  return system;
}

/// The members that the reader recognizes. All others are `foreign`.
enum Member : std::uint8_t {
  type,
  id,
  geometry,
  properties,
  coordinates,
  geometries,
  features,
  crs,
  place,
  foreign
};

constexpr std::array<std::string_view, foreign> member_names = {
    "type",       "id",       "geometry", "properties", "coordinates",
    "geometries", "features", "crs",      "place"};

using Members = std::bitset<foreign + 1>;

/// Fills in a `GeoJsonObject` from one document.
class ObjectReader {
 public:
  explicit ObjectReader(GeoJsonObject& result) : result_(result), outline_(result.outline) {}

  void read(json::object object) {
    const std::string name = type_of(object);
    if (spatial::equal_in_any_case(name, "Feature")) {
      read_feature(object);
    } else if (spatial::equal_in_any_case(name, "FeatureCollection")) {
      result_.is_collection = true;
      for_each_member(object, [](Member, json::value value) { skip(value); });
    } else {
      read_geometry(object, name, 1, true);
    }
  }

 private:
  /// Looks ahead, since the type may be the last member.
  static std::string type_of(json::object& object) {
    json::value value;
    const simdjson::error_code error = object.find_field_unordered("type").get(value);
    if (error == simdjson::NO_SUCH_FIELD)
      throw_invalid_input(R"(an object has no "type", so it is not GeoJSON)");
    if (error != simdjson::SUCCESS) throw simdjson::simdjson_error(error);
    require_type(value, Type::string, "the name of a type");
    std::string name(value.get_string().value());
    object.reset().value();
    return name;
  }

  template <class Visit>
  Members for_each_member(json::object& object, const Visit& visit) {
    Members seen;
    for (json::field field : object) {
      const std::string_view name = field.unescaped_key();
      const auto member =
          static_cast<Member>(std::ranges::find(member_names, name) - member_names.begin());
      if (member != foreign && seen[member])
        throw_invalid_input(fmt::format(R"(an object has "{}" twice)", name));
      seen[member] = true;
      if (member == crs) {
        std::string system = system_in(field.value());
        if (!system.empty()) result_.systems.push_back(std::move(system));
      } else if (member != type) {
        visit(member, field.value());
      }
    }
    return seen;
  }

  void read_feature(json::object& object) {
    const Members seen = for_each_member(object, [&](Member member, json::value value) {
      if (member == id) {
        result_.id = id_from(value);
      } else if (member == properties) {
        read_properties(value);
      } else if (member == geometry && !is_null(value)) {
        read_nested_geometry(value, 1);
      } else {
        result_.has_place |= member == place && value.type().value() == Type::object;
        skip(value);
      }
    });
    result_.lacks_geometry = !seen[geometry];
    if (!seen[geometry] && (seen[coordinates] || seen[geometries])) {
      throw_invalid_input(R"(a Feature's coordinates belong in its member "geometry")");
    }
  }

  void read_properties(json::value value) {
    if (is_null(value)) return;
    // PHP writes an empty object as [].
    if (value.type().value() == Type::array && value.count_elements().value() == 0) {
      result_.properties = "{}";
      return;
    }
    require_type(value, Type::object, "an object or null as the properties");
    result_.properties = json_text_of(value);
  }

  void read_nested_geometry(json::value value, int depth) {
    require_type(value, Type::object, "a geometry");
    json::object object = value.get_object();
    read_geometry(object, type_of(object), depth, false);
  }

  void read_geometry(json::object& object, std::string_view name, int depth, bool is_bare) {
    const GeometryType kind = spatial::type_named(name);
    if (kind == GeometryType::none) {
      throw_invalid_input(fmt::format("'{}' is not a type of GeoJSON {}", spatial::excerpt(name),
                                      is_bare ? "object" : "geometry"));
    }
    const Member content = kind == GeometryType::geometry_collection ? geometries : coordinates;
    const Members seen = for_each_member(object, [&](Member member, json::value value) {
      if (member == content) {
        read_part(value, kind, depth);
      } else if (is_bare && member == id) {
        result_.id = id_from(value);
      } else if (is_bare && member == properties) {
        read_properties(value);
      } else {
        skip(value);
      }
    });
    if (!seen[content])
      throw_invalid_input(
          fmt::format(R"(a {} has no "{}")", spatial::type_name(kind), member_names[content]));
  }

  void read_part(json::value value, GeometryType kind, int depth) {
    if (depth > Geometry::max_depth)
      throw_invalid_input(
          fmt::format("a geometry is nested more than {} deep", Geometry::max_depth));
    const std::size_t part = outline_.parts.size();
    outline_.parts.push_back({kind, 0});
    if (kind == GeometryType::point) {
      outline_.parts[part].size = read_position(value) ? 1 : 0;
      return;
    }
    require_type(value, Type::array,
                 kind == GeometryType::geometry_collection ? "an array of geometries"
                                                           : "an array of coordinates");
    for (json::value element : value.get_array()) {
      if (kind == GeometryType::line_string) {
        if (!read_position(element)) throw_invalid_input("a line has an empty position");
      } else if (kind == GeometryType::geometry_collection) {
        read_nested_geometry(element, depth + 1);
      } else {
        read_part(element, spatial::element_type(kind), depth + 1);
      }
      ++outline_.parts[part].size;
    }
  }

  /// Appends a position to the outline. Returns false for an empty array.
  bool read_position(json::value value) {
    require_type(value, Type::array, "a position such as [7.4, 43.7]");
    Point point;
    int count = 0;
    for (json::value element : value.get_array()) {
      ++count;
      if (count > 2 && is_null(element)) continue;
      const double number = read_number(element);
      if (count == 1) point.x = number;
      if (count == 2) point.y = number;
      if (count == 3) point.z = number;
      if (count > 3) result_.has_measures = true;
    }
    if (count == 1) throw_invalid_input("a position needs at least 2 numbers, and has 1");
    if (count > 0) outline_.points.push_back(point);
    return count > 0;
  }

  static double read_number(json::value& value) {
    require_type(value, Type::number, "a number as a coordinate");
    double number = 0;
    if (value.get(number) != simdjson::SUCCESS) {
      throw_invalid_input(
          fmt::format("the coordinate {} is not a finite number",
                      spatial::excerpt(without_final_space(value.raw_json_token()))));
    }
    return number;
  }

  GeoJsonObject& result_;
  Outline& outline_;
};

}  // namespace

struct GeoJsonReader::Parser {
  json::parser on_demand;
};

GeoJsonReader::GeoJsonReader() : parser_(std::make_unique<Parser>()) {}

GeoJsonReader::~GeoJsonReader() = default;

GeoJsonObject& GeoJsonReader::read(std::string_view text, std::size_t readable) {
  Outline recycled = std::move(object_.outline);
  recycled.parts.clear();
  recycled.points.clear();
  object_ = {};
  object_.outline = std::move(recycled);
  if (!text.starts_with('{'))
    throw_invalid_input(
        fmt::format("expected a GeoJSON object, but found {}", spatial::excerpt(text)));
  try {
    json::document document = parser_->on_demand.iterate(text, readable);
    ObjectReader(object_).read(document.get_object());
  } catch (const simdjson::simdjson_error& error) {
    if (error.error() == simdjson::MEMALLOC) throw std::bad_alloc();
    throw_invalid_input(error.what());
  }
  return object_;
}

std::string system_named_by(std::string_view crs) {
  const std::string text = fmt::format(R"({{"type":"FeatureCollection","crs":{}}}{:{}})", crs, "",
                                       GeoJsonReader::padding);
  if (spatial::find_json_fault(text)) return {};
  GeoJsonReader reader;
  const std::string_view object(text.data(), text.size() - GeoJsonReader::padding);
  const std::vector<std::string>& systems = reader.read(object, text.size()).systems;
  return systems.empty() ? std::string() : systems.front();
}

}  // namespace varve::datasets
