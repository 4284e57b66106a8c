#include "spatial/distance/pair_distance.h"

#include <algorithm>
#include <cmath>

namespace varve::spatial {

double PairDistance::between(EdgeTree& a, EdgeTree& b, double reach) {
  shapes_ = {&a, &b};
  nearest_ = std::nextafter(reach, rtree::infinity);
  nodes_.clear();
  nodes_.push(0, {a.root(), b.root()});
  while (nodes_.horizon().value_or(nearest_) < nearest_) {
    const Nodes nodes = nodes_.pop();
    if (nodes[0].level == 0 && nodes[1].level == 0) {
      measure_runs(nodes);
    } else {
      split(nodes);
    }
  }
  return std::max(nearest_, surface_.least_gap());
}

/// Queues the children of the larger node, each with the other node.
void PairDistance::split(const Nodes& nodes) {
  const std::array boxes = {shapes_[0]->box_of(nodes[0]), shapes_[1]->box_of(nodes[1])};
  const bool is_first_larger = surface_.radius_of(boxes[0]) > surface_.radius_of(boxes[1]);
  const std::size_t side = nodes[1].level == 0 || (nodes[0].level > 0 && is_first_larger) ? 0 : 1;
  const Box& other = boxes[1 - side];
  Nodes below = nodes;
  for (auto [child, end] = shapes_[side]->children_of(nodes[side]); child < end; ++child) {
    below[side] = {nodes[side].level - 1, child};
    const Box box = shapes_[side]->box_of(below[side]);
    if (box.west > box.east) continue;  // A run with no edge.
    const double bound = surface_.at_least(box, other);
    if (bound < nearest_) nodes_.push(surface_.tightened(box, other, bound), below);
  }
}

void PairDistance::measure_runs(const Nodes& runs) {
  const std::span<const Edge> others = shapes_[1]->edges_of_run(runs[1].position);
  const Box around_others = shapes_[1]->box_of(runs[1]);
  edges_.clear();
  for (const Edge& edge : shapes_[0]->edges_of_run(runs[0].position)) {
    const Box box = edge.box();
    if (surface_.at_least(box, around_others) >= nearest_) continue;
    for (const Edge& other : others) {
      if (const double bound = surface_.at_least(box, other.box()); bound < nearest_)
        edges_.push(bound, {&edge, &other});
    }
  }
  while (edges_.horizon().value_or(nearest_) < nearest_) {
    const auto [edge, other] = edges_.pop();
    nearest_ = surface_.between(*edge, *other, nearest_);
  }
}

}  // namespace varve::spatial
