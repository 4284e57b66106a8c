#pragma once

#include <array>

#include "core/base/frontier.h"
#include "spatial/distance/distance_metric.h"
#include "spatial/geometry/edge_tree.h"

namespace varve::spatial {

/// Measures between two geometries that do not meet, by a best-first search of the pairs of nodes
/// of their edge trees. For one thread at a time. It keeps nothing between calls but memory.
class PairDistance {
 public:
  explicit PairDistance(const Surface& surface) : surface_(surface) {}

  /// Neither may be empty. If the distance is beyond `reach`, the result may be any number that is
  /// too.
  double between(EdgeTree& a, EdgeTree& b, double reach);

 private:
  using Nodes = std::array<EdgeTree::Node, 2>;

  void split(const Nodes& nodes);
  void measure_runs(const Nodes& runs);

  const Surface& surface_;
  std::array<EdgeTree*, 2> shapes_{};
  double nearest_ = 0;
  core::Frontier<Nodes> nodes_;
  core::Frontier<std::array<const Edge*, 2>> edges_;
};

}  // namespace varve::spatial
