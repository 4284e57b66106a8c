#pragma once

#include <vector>

#include "core/base/frontier.h"
#include "spatial/distance/distance_metric.h"
#include "spatial/geometry/edge_tree.h"

namespace varve::spatial {

/// Measures from the origin of a metric to a whole geometry, by a best-first search of its edge
/// tree. For one thread at a time. It keeps nothing between calls but memory.
class ShapeDistance {
 public:
  /// The distance to the nearest point of the shape, and zero inside a polygon. If that is beyond
  /// `reach`, the result may be any number that is too.
  double from(const DistanceMetric& metric, EdgeTree& shape, double reach);

 private:
  /// A node of the tree, or with `is_edge` the position of an edge in `edges_`.
  struct Item {
    EdgeTree::Node node;
    bool is_edge;
  };

  void open(const DistanceMetric& metric, EdgeTree& shape, EdgeTree::Node node, double limit);

  core::Frontier<Item> frontier_;
  std::vector<Edge> edges_;
};

}  // namespace varve::spatial
