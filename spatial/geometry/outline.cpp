#include "spatial/geometry/outline.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "spatial/text/errors.h"

namespace varve::spatial {
namespace {

constexpr std::array<std::string_view, 8> type_names = {
    "",           "Point",           "LineString",   "Polygon",
    "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"};

void check_ring(std::span<const Point> ring, std::uint32_t rings) {
  if (ring.empty() && rings == 1) return;  // How some writers spell an empty polygon.
  if (ring.size() < 4)
    throw_invalid_argument(
        fmt::format("a ring needs at least 4 positions, and has {}", ring.size()));
  if (ring.front().x != ring.back().x || ring.front().y != ring.back().y) {
    throw_invalid_argument(fmt::format("a ring is not closed: it starts at {} {} and ends at {} {}",
                                       ring.front().x, ring.front().y, ring.back().x,
                                       ring.back().y));
  }
}

void check_part(OutlineReader& reader, Outline::Part parent, int depth) {
  if (depth > Geometry::max_depth) {
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("a geometry is nested more than {} deep", Geometry::max_depth));
  }
  if (!reader.has_parts()) throw_invalid_argument("an outline has fewer parts than its sizes say");
  const Outline::Part part = reader.part();
  const GeometryType wanted = element_type(parent.type);
  if (part.type == GeometryType::none || part.type > GeometryType::geometry_collection) {
    throw_invalid_argument("a part of an outline has no type");
  }
  if (wanted != GeometryType::none && part.type != wanted) {
    throw_invalid_argument(
        fmt::format("a {} cannot hold a {}", type_name(parent.type), type_name(part.type)));
  }
  if (!holds_points(part.type)) {
    for (std::uint32_t i = 0; i < part.size; ++i) check_part(reader, part, depth + 1);
    return;
  }
  if (part.size > reader.points_left())
    throw_invalid_argument("an outline has fewer points than its sizes say");
  const std::span<const Point> points = reader.points(part.size);
  if (parent.type == GeometryType::polygon) check_ring(points, parent.size);
  if (part.type == GeometryType::point && part.size > 1)
    throw_invalid_argument("a Point has more than one position");
  if (part.type == GeometryType::line_string && part.size == 1) {
    throw_invalid_argument("a line needs at least 2 positions, and has 1");
  }
}

}  // namespace

std::string_view type_name(GeometryType type) {
  return type_names.at(static_cast<std::size_t>(type));
}

bool equal_in_any_case(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
  return std::ranges::equal(a, b, {}, lower, lower);
}

GeometryType type_named(std::string_view name) {
  for (std::size_t type = 1; type < type_names.size(); ++type) {
    if (equal_in_any_case(name, type_names[type])) return static_cast<GeometryType>(type);
  }
  return GeometryType::none;
}

void check_outline(const Outline& outline) {
  std::ranges::for_each(outline.points, check_finite);
  OutlineReader reader(outline);
  if (reader.has_parts()) check_part(reader, {}, 1);
  if (reader.has_parts() || reader.points_left() > 0)
    throw_invalid_argument("an outline has more than its sizes say");
}

void check_finite(const Point& point) {
  for (const double value : {point.x, point.y, point.z.value_or(0)}) {
    if (!std::isfinite(value))
      throw_invalid_argument(fmt::format("a coordinate is {}, and must be a finite number", value));
  }
}

}  // namespace varve::spatial
