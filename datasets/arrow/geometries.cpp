#include "datasets/arrow/geometries.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "datasets/pipeline/reprojector.h"
#include "datasets/text/errors.h"
#include "spatial/geometry/outline.h"
#include "spatial/geometry/wkb.h"
#include "spatial/text/json_text.h"

namespace varve::datasets::arrow {
namespace {

/// A `crs` is text, or PROJJSON.
std::string system_of_crs(JsonView crs) {
  if (!crs.has_value()) return {};
  if (!crs.is_object()) return canonical_system(crs.text());
  const JsonView id = crs["id"];
  return id.is_object() ? canonical_system(id["authority"].text() + ":" + id["code"].text())
                        : std::string(crs.token());
}

bool holds_positions(const Type& type) {
  const bool is_interleaved = type.kind == Type::Kind::list && type.layout == Type::Layout::fixed;
  const std::int64_t axes = is_interleaved ? type.width : std::ssize(type.children);
  return (is_interleaved || type.kind == Type::Kind::structure) && axes >= 2 && axes <= 4 &&
         std::ranges::all_of(type.children,
                             [](const Type& axis) { return axis.kind == Type::Kind::real; });
}

/// Whether a type has one level of lists for each level of the geometry's parts.
bool is_native(const Type& type, GeometryType geometry) {
  if (geometry == GeometryType::point) return holds_positions(type);
  const GeometryType element =
      geometry == GeometryType::line_string ? GeometryType::point : spatial::element_type(geometry);
  return element != GeometryType::none && type.kind == Type::Kind::list &&
         is_native(type.children[0], element);
}

Point position_in(const Slot& value, const WarningHandler& on_warning) {
  const Type& type = value.type();
  const bool is_interleaved = type.kind == Type::Kind::list;
  const auto axis = [&](std::int64_t number) {
    const Slot slot = is_interleaved ? value.element(value.elements().first + number)
                                     : value.member(static_cast<std::size_t>(number));
    return slot.is_null() ? std::nan("") : slot.real();
  };
  const std::int64_t axes = is_interleaved ? type.width : std::ssize(type.children);
  const bool has_measure = axes == 4 || type.children.back().name.ends_with('m');
  if (has_measure && axes > 2) on_warning("measures (M) were dropped");
  Point point{axis(0), axis(1)};
  if (axes > (has_measure ? 3 : 2) && !std::isnan(axis(2))) point.z = axis(2);
  return point;
}

void append_native(Outline& outline, const Slot& value, GeometryType type,
                   const WarningHandler& on_warning) {
  if (value.is_null()) throw_invalid_input("a part of the geometry is null");
  if (type == GeometryType::point) {
    const Point point = position_in(value, on_warning);
    const bool is_empty = std::isnan(point.x) && std::isnan(point.y);
    outline.parts.push_back({type, is_empty ? 0U : 1U});
    if (!is_empty) outline.points.push_back(point);
    return;
  }
  const auto [first, end] = value.elements();
  outline.parts.push_back({type, static_cast<std::uint32_t>(std::max(end, first) - first)});
  for (std::int64_t i = first; i < end; ++i) {
    if (type == GeometryType::line_string) {
      outline.points.push_back(position_in(value.element(i), on_warning));
    } else {
      append_native(outline, value.element(i), spatial::element_type(type), on_warning);
    }
  }
}

std::string json_of_metadata(const Metadata& metadata, std::string_view key) {
  const std::string_view text = value_in(metadata, key);
  try {
    return text.empty() ? "{}" : checked_json(text);
  } catch (const Error& error) {
    throw_invalid_input(fmt::format("the metadata '{}'", key), error.what());
  }
}

}  // namespace

std::optional<GeometryColumn> GeometryColumn::of(const Type& column, const Type& schema) {
  constexpr std::array usual_names = {"geometry", "geom", "wkb_geometry", "the_geom", "wkb"};
  constexpr std::string_view prefix = "geoarrow.";
  const bool is_extension = column.extension().starts_with(prefix);
  const std::string own = is_extension ? json_of_metadata(column.metadata, extension_metadata) : "";
  const std::string geo = json_of_metadata(schema.metadata, "geo");
  const JsonView listed = JsonView(geo)["columns"][column.name];
  const bool has_usual_name = std::ranges::any_of(
      usual_names, [&](const char* name) { return spatial::equal_in_any_case(name, column.name); });

  GeometryColumn made;
  if (is_extension) {
    made.set_encoding(column.extension().substr(prefix.size()), column);
  } else if (listed.is_object()) {
    made.set_encoding(listed["encoding"].text(), column);
  } else if (column.kind != Type::Kind::binary ||
             (!has_usual_name && column.extension() != "ogc.wkb")) {
    return std::nullopt;
  }
  const JsonView about =
      JsonView(own)["crs"].has_value() || !listed.is_object() ? JsonView(own) : listed;
  made.system_ = system_of_crs(about["crs"]);
  made.has_curved_edges_ = about["edges"].has_value() && about["edges"].text() != "planar";
  const JsonView primary = JsonView(geo)["primary_column"];
  made.is_primary_ = column.name == (primary.has_value() ? primary.text() : "geometry");
  return made;
}

void GeometryColumn::set_encoding(std::string_view name, const Type& column) {
  const Type& values = column.dictionary.empty() ? column : column.dictionary[0];
  bool fits = values.kind == Type::Kind::binary;
  if (spatial::equal_in_any_case(name, "wkt")) {
    encoding_ = Encoding::wkt;
    fits = values.kind == Type::Kind::text;
  } else if (!spatial::equal_in_any_case(name, "wkb")) {
    encoding_ = Encoding::native;
    native_type_ = spatial::type_named(name);
    fits = is_native(values, native_type_);
  }
  if (fits) return;
  throw_invalid_input(fmt::format("the column '{}' cannot be read as the encoding '{}'; give WKB",
                                  spatial::excerpt(column.name), spatial::excerpt(name)));
}

std::string GeometryColumn::read(const Slot& value, Outline& outline,
                                 const WarningHandler& on_warning) const {
  outline.parts.clear();
  outline.points.clear();
  if (value.is_null()) return system_;
  if (encoding_ == Encoding::native) {
    append_native(outline, value, native_type_, on_warning);
  } else if (value.bytes().empty()) {
    return system_;
  } else if (encoding_ == Encoding::wkt) {
    outline = Geometry::from_wkt(value.bytes(), on_warning).outline(std::move(outline));
  } else {
    spatial::WkbGeometry read = spatial::read_wkb(value.bytes(), on_warning);
    outline = std::move(read.outline);
    if (system_.empty() && read.srid != 0) return canonical_system(std::to_string(read.srid));
  }
  return system_;
}

}  // namespace varve::datasets::arrow
