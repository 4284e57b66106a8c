#include "spatial/query/window_refiner.h"

#include <algorithm>

#include "spatial/geometry/geometry_codec.h"

namespace varve::spatial {

bool WindowRefiner::matches(Candidate& candidate) {
  const std::string_view geometry = candidate.record.geometry();
  outline_ = decode_geometry(geometry, std::move(outline_));
  if (has_vertex_inside()) return true;
  // One part at a time needs no repair of a collection whose parts overlap.
  for (const Geos::Shape& part : geos().parts(outline_)) {
    for (const Geos::Prepared& box : prepared_) {
      if (geos().holds(part, Predicate::intersects, box)) return true;
    }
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

Geos& WindowRefiner::geos() {
  if (geos_) return *geos_;
  Geos& geos = geos_.emplace();
  for (Geos::Shape& box : geos.parts(outline_of(window_.parts())))
    prepared_.push_back(geos.prepare(std::move(box)));
  return geos;
}

Outline outline_of(std::span<const Box> boxes) {
  Outline outline{{{GeometryType::geometry_collection, 0}}, {}};
  const auto add = [&](std::initializer_list<Outline::Part> parts,
                       std::initializer_list<Point> points) {
    ++outline.parts.front().size;
    outline.parts.insert(outline.parts.end(), parts);
    outline.points.insert(outline.points.end(), points);
  };
  for (const Box& box : boxes) {
    if (!rtree::meet(box, safe_area)) continue;
    const auto [west, south, east, north] = rtree::clipped(box, safe_area);
    if (west == east && south == north) {
      add({{GeometryType::point, 1}}, {{west, south}});
    } else if (west == east || south == north) {
      add({{GeometryType::line_string, 2}}, {{west, south}, {east, north}});
    } else {
      add({{GeometryType::polygon, 1}, {GeometryType::line_string, 5}},
          {{west, south}, {east, south}, {east, north}, {west, north}, {west, south}});
    }
  }
  return outline;
}

}  // namespace varve::spatial
