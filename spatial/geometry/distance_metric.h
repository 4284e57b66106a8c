#pragma once

#include <memory>

#include "rtree/search/near_search.h"
#include "varve/geometry.h"

namespace varve::spatial {

/// Measures from one place. Edges are straight in x and y.
class DistanceMetric : public rtree::MinDistance {
 public:
  virtual double to_point(const Point& point) const = 0;

  /// The distance to an edge if that is below `known`, and otherwise `known`.
  virtual double to_edge(const Point& a, const Point& b, double known) const = 0;
};

/// In the store's own units.
std::unique_ptr<DistanceMetric> plane_metric(const Point& origin);

/// In metres on the WGS 84 ellipsoid, the shorter way round.
std::unique_ptr<DistanceMetric> globe_metric(const Point& origin);

}  // namespace varve::spatial
