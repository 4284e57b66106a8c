#include "spatial/distance/shape_distance.h"

#include <algorithm>

namespace varve::spatial {

double ShapeDistance::from(const DistanceMetric& metric, EdgeTree& shape, double reach) {
  const auto is_on_shape = [&](const Point& origin) {
    return shape.locate(box_of({origin.x, origin.y})) != Location::outside;
  };
  if (std::ranges::any_of(metric.origins(), is_on_shape)) return 0;

  frontier_.clear();
  edges_.clear();
  open(metric, shape, shape.root(), reach);
  double nearest = rtree::infinity;
  while (frontier_.horizon().value_or(nearest) < nearest) {
    const auto [node, is_edge] = frontier_.pop();
    if (is_edge) {
      const Edge& edge = edges_[node.position];
      nearest = metric.to_edge(point_of(edge.from), point_of(edge.to), nearest);
    } else {
      open(metric, shape, node, std::min(nearest, reach));
    }
  }
  return std::max(nearest, metric.least_gap());
}

/// Queues what is below a node, and no farther than `limit`.
void ShapeDistance::open(const DistanceMetric& metric, EdgeTree& shape, EdgeTree::Node node,
                         double limit) {
  if (node.level > 0) {
    for (auto [child, end] = shape.children_of(node); child < end; ++child) {
      const EdgeTree::Node below{node.level - 1, child};
      const Box box = shape.box_of(below);
      if (box.west > box.east) continue;  // A run with no edge.
      if (const double bound = metric.at_least(box); bound <= limit)
        frontier_.push(bound, {below, false});
    }
    return;
  }
  for (const Edge& edge : shape.edges_of_run(node.position)) {
    const double bound = metric.edge_at_least(point_of(edge.from), point_of(edge.to));
    if (bound > limit) continue;
    frontier_.push(bound, {{0, static_cast<std::uint32_t>(edges_.size())}, true});
    edges_.push_back(edge);
  }
}

}  // namespace varve::spatial
