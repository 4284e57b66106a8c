#include "datasets/osm/crossings.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "datasets/geometry/antimeridian.h"
#include "spatial/geometry/degrees.h"

namespace varve::datasets {
namespace {

constexpr std::int32_t half_turn_units = 1'800'000'000;

/// Mappers stop a little short of the antimeridian, since editors cannot pass it.
bool is_at_map_edge(const Point& point) { return std::abs(point.x) > 179.999; }

bool is_crossing(const Point& from, const Point& to) {
  if (std::abs(to.x - from.x) <= spatial::half_turn) return false;
  // Roads and coasts cross between these latitudes, and nothing but outlines beyond them.
  const bool is_polar = from.y <= -60 || from.y >= 80;
  return !is_polar || !is_at_map_edge(from) || !is_at_map_edge(to);
}

}  // namespace

void cut_crossings(Outline& outline) {
  if (!has_long_edge(outline)) return;
  const std::vector<Point> points = outline.points;
  if (points.size() > 2 && std::ranges::all_of(points, is_at_map_edge)) return;
  cut_wrapped_edges(
      outline, {[&](std::size_t first) { return is_crossing(points[first], points[first + 1]); }});
}

bool crosses_antimeridian(const osmium::Way& way) {
  const auto crosses = [](const osmium::NodeRef& from, const osmium::NodeRef& to) {
    return std::abs(std::int64_t{to.x()} - from.x()) > half_turn_units &&
           is_crossing({from.lon(), from.lat()}, {to.lon(), to.lat()});
  };
  return std::ranges::adjacent_find(way.nodes(), crosses) != way.nodes().end();
}

osmium::Location turned_halfway(osmium::Location location) {
  return location.set_x(location.x() + (location.x() < 0 ? half_turn_units : -half_turn_units));
}

std::vector<const osmium::Way*> turned_halfway(const std::vector<const osmium::Way*>& ways,
                                               osmium::memory::Buffer& copies) {
  for (const osmium::Way* const way : ways) {
    for (osmium::NodeRef& node : copies.add_item(*way).nodes())
      node.set_location(turned_halfway(node.location()));
    copies.commit();
  }
  std::vector<const osmium::Way*> turned;
  for (const osmium::Way& way : copies.select<osmium::Way>()) turned.push_back(&way);
  return turned;
}

}  // namespace varve::datasets
