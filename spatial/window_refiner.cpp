#include "spatial/window_refiner.h"

#include <algorithm>
#include <utility>

#include "spatial/geometry_codec.h"

namespace varve::spatial {
namespace {

/// Beyond this the products that GEOS takes could overflow.
constexpr Box safe_area{-1e150, -1e150, 1e150, 1e150};

Box clipped(const Box& box, const Box& to) {
  return {std::max(box.west, to.west), std::max(box.south, to.south), std::min(box.east, to.east),
          std::min(box.north, to.north)};
}

}  // namespace

bool WindowRefiner::meets(std::string_view geometry) {
  outline_ = decode_geometry(geometry, std::move(outline_));
  if (has_vertex_inside()) return true;
  // One line or polygon at a time: GEOS may throw on, or misjudge, a collection whose parts
  // overlap.
  for (OutlineReader reader(outline_); reader.has_parts();) {
    const auto [type, size] = reader.part();
    if (type == GeometryType::point) reader.points(size);
    if (type == GeometryType::line_string && meets(geos().line(reader.points(size)))) return true;
    if (type == GeometryType::polygon && meets(geos().polygon(reader, size))) return true;
  }
  return false;
}

bool WindowRefiner::has_vertex_inside() const {
  return std::ranges::any_of(window_.parts(), [this](const Box& part) {
    return std::ranges::any_of(outline_.points, [&](const Point& point) {
      return rtree::covers(part, {point.x, point.y, point.x, point.y});
    });
  });
}

bool WindowRefiner::meets(const Geos::Shape& shape) {
  return std::ranges::any_of(
      prepared_, [&](const Geos::Prepared& part) { return geos().intersects(part, shape); });
}

Geos& WindowRefiner::geos() {
  if (geos_) return *geos_;
  Geos& geos = geos_.emplace();
  for (const Box& part : window_.parts()) {
    if (rtree::meet(part, safe_area))
      prepared_.push_back(geos.prepare(geos.box(clipped(part, safe_area))));
  }
  return geos;
}

}  // namespace varve::spatial
