#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "varve/geometry.h"

namespace varve::spatial {

/// Whether a part's size counts points, and not further parts.
constexpr bool holds_points(GeometryType type) {
  return type == GeometryType::point || type == GeometryType::line_string;
}

/// The type of the parts of a polygon or a multi-geometry; `none` for any other type.
constexpr GeometryType element_type(GeometryType type) {
  switch (type) {
    case GeometryType::multi_point:
      return GeometryType::point;
    case GeometryType::polygon:
    case GeometryType::multi_line_string:
      return GeometryType::line_string;
    case GeometryType::multi_polygon:
      return GeometryType::polygon;
    default:
      return GeometryType::none;
  }
}

/// The type's name as GeoJSON spells it, such as `LineString`.
std::string_view type_name(GeometryType type);

/// Whether two names differ at most in the case of their ASCII letters.
bool equal_in_any_case(std::string_view a, std::string_view b);

/// The type of that name, in any case; `none` if there is no such type.
GeometryType type_named(std::string_view name);

/// Throws `invalid_argument`, with the cause, if the outline breaks a rule of `Geometry`.
void check_outline(const Outline& outline);

/// Throws if a coordinate is NaN or infinite.
void check_finite(const Point& point);

/// Takes the parts and points of an outline in order. The outline must outlive it.
class OutlineReader {
 public:
  explicit OutlineReader(const Outline& outline) : parts_(outline.parts), points_(outline.points) {}

  bool has_parts() const { return !parts_.empty(); }
  std::size_t points_left() const { return points_.size(); }

  Outline::Part part() {
    const Outline::Part next = parts_.front();
    parts_ = parts_.subspan(1);
    return next;
  }

  std::span<const Point> points(std::size_t count) {
    const std::span<const Point> next = points_.first(count);
    points_ = points_.subspan(count);
    return next;
  }

 private:
  std::span<const Outline::Part> parts_;
  std::span<const Point> points_;
};

}  // namespace varve::spatial
