#pragma once

#include <array>
#include <memory>
#include <numeric>
#include <span>

#include "rtree/entry/boxes.h"
#include "rtree/search/near_search.h"
#include "spatial/geometry/edge.h"
#include "varve/geometry.h"

// A `Surface` is the plane (plane_metric.cpp) or the ellipsoid (globe_metric.cpp, with geodesic.h).
// It measures between boxes and between edges, and its `DistanceMetric` from one point to points,
// edges and boxes. With those, `ShapeDistance` measures from a point to a whole geometry, and
// `PairDistance` from one geometry to another. Edges are straight in x and y.

namespace varve::spatial {

inline Point point_of(const Vertex& vertex) { return {vertex.x, vertex.y}; }
inline Point centre_of(const Box& box) { return {rtree::centre_x(box), rtree::centre_y(box)}; }

/// Measures distances from one point, its origin.
class DistanceMetric : public rtree::MinDistance {
 public:
  /// The coordinates that name the origin: one pair in the plane, and on the globe also the
  /// longitudes 360 degrees to either side.
  virtual std::span<const Point> origins() const = 0;

  /// The least distance to report for an edge that misses the origins, however it has been rounded.
  /// So a distance of zero agrees with the exact predicates.
  virtual double least_gap() const = 0;

  virtual double to_point(const Point& point) const = 0;

  /// A cheap lower bound on the distance to the edge from `a` to `b`.
  virtual double edge_at_least(const Point& a, const Point& b) const {
    return at_least(rtree::unite(box_of({a.x, a.y}), box_of({b.x, b.y})));
  }

  /// The distance to the edge from `a` to `b` if that is below `known`, and otherwise `known`.
  virtual double to_edge(const Point& a, const Point& b, double known) const = 0;
};

class Surface {
 public:
  virtual ~Surface() = default;

  virtual std::unique_ptr<DistanceMetric> metric_from(const Point& origin) const = 0;

  /// As `DistanceMetric::least_gap`, for two geometries that do not meet.
  virtual double least_gap() const = 0;

  /// A cheap lower bound on the distance between two boxes, whose sides may be infinite.
  virtual double at_least(const Box& a, const Box& b) const = 0;

  /// Given that bound, returns one that may be tighter, at many times the cost.
  virtual double tightened(const Box& /*a*/, const Box& /*b*/, double bound) const { return bound; }

  /// An upper bound on the distance from the box's centre to any point of it.
  virtual double radius_of(const Box& box) const = 0;

  /// The distance between two edges that do not meet if that is below `known`, and otherwise
  /// `known`.
  virtual double between(const Edge& a, const Edge& b, double known) const = 0;
};

/// Euclidean distance, in the store's own units.
const Surface& plane_surface();

/// Metres on the WGS 84 ellipsoid, the shorter way round.
const Surface& globe_surface();

/// The least of `known` and the distances from each end of either edge to the other edge.
template <class Metric>
double between_ends(const Edge& a, const Edge& b, double known) {
  for (const auto& [from, to] : {std::array{&a, &b}, std::array{&b, &a}}) {
    for (const Vertex& end : {from->from, from->to})
      known = Metric(point_of(end)).to_edge(point_of(to->from), point_of(to->to), known);
  }
  return known;
}

/// The two halves of an edge. Their common end is rounded.
inline std::array<Edge, 2> halves_of(const Edge& edge) {
  const Vertex middle{std::midpoint(edge.from.x, edge.to.x), std::midpoint(edge.from.y, edge.to.y)};
  return {Edge{edge.from, middle}, Edge{middle, edge.to}};
}

}  // namespace varve::spatial
