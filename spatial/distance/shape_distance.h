#pragma once

#include <vector>

#include "core/base/frontier.h"
#include "spatial/distance/distance_metric.h"
#include "spatial/geometry/edge_tree.h"

// A `DistanceMetric` measures from one origin to points, edges and boxes: in the plane
// (plane_metric.cpp), or on the ellipsoid (globe_metric.cpp, with geodesic.h). `ShapeDistance` uses
// one to measure to whole geometries.

namespace varve::spatial {

/// Measures from the origin of a metric to whole geometries, by a best-first search of each one's
/// edge tree. For one thread at a time.
class ShapeDistance {
 public:
  /// The metric must outlive this object.
  explicit ShapeDistance(const DistanceMetric& metric) : metric_(metric) {}

  /// The distance to the nearest point of the shape, and zero inside a polygon. If that is beyond
  /// `reach`, the result may be any number that is too.
  double to(const EncodedShape& shape, double reach);

 private:
  /// A node of the tree, or with `is_edge` the position of an edge in `edges_`.
  struct Item {
    EdgeTree::Node node;
    bool is_edge;
  };

  void open(EdgeTree::Node node, double limit);

  const DistanceMetric& metric_;

  // All are kept for their memory.
  EdgeTree tree_;
  core::Frontier<Item> frontier_;
  std::vector<Edge> edges_;
};

}  // namespace varve::spatial
