#pragma once

#include <memory>
#include <span>

#include "rtree/entry/boxes.h"
#include "rtree/search/near_search.h"
#include "varve/geometry.h"

namespace varve::spatial {

/// Measures distances from one point, its origin. Edges are straight in x and y.
class DistanceMetric : public rtree::MinDistance {
 public:
  /// The coordinates that name the origin: one pair in the plane, and on the globe also the
  /// longitudes 360 degrees to either side.
  virtual std::span<const Point> origins() const = 0;

  /// The least distance to report for an edge that misses the origins, however it has been rounded.
  /// So a distance of zero agrees with the exact predicates.
  virtual double least_gap() const = 0;

  virtual double to_point(const Point& point) const = 0;

  /// The distance to the edge from `a` to `b` if that is below `known`, and otherwise `known`.
  virtual double to_edge(const Point& a, const Point& b, double known) const = 0;
};

/// Euclidean distance, in the store's own units.
std::unique_ptr<DistanceMetric> plane_metric(const Point& origin);

/// Metres on the WGS 84 ellipsoid, the shorter way round.
std::unique_ptr<DistanceMetric> globe_metric(const Point& origin);

}  // namespace varve::spatial
