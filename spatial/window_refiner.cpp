#include "spatial/window_refiner.h"

#include <algorithm>
#include <utility>

#include "spatial/geometry_codec.h"

namespace varve::spatial {

WindowRefiner::WindowRefiner(const rtree::Window& window, const Box& data) {
  for (const Box& part : window.parts()) {
    if (!rtree::meet(part, data)) continue;
    // An edge that is absurdly far away would overflow the arithmetic of GEOS.
    parts_.push_back({std::max(part.west, data.west), std::max(part.south, data.south),
                      std::min(part.east, data.east), std::min(part.north, data.north)});
  }
}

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
  return std::ranges::any_of(parts_, [this](const Box& part) {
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
  for (const Box& part : parts_) prepared_.push_back(geos.prepare(geos.box(part)));
  return geos;
}

}  // namespace varve::spatial
