#include "spatial/predicates/box_locator.h"

#include <algorithm>
#include <cassert>

namespace varve::spatial {

BoxLocator::BoxLocator(EdgeTree& shape) {
  assert(!shape.is_empty());
  edges_.reserve(encoded_points(shape.geometry()));
  shape.any_edge_meeting(shape.bounds(), [this](const Edge& edge) {
    edges_.push_back(edge);
    return false;
  });
  std::ranges::transform(edges_, levels_.emplace_back(edges_.size()).begin(), &Edge::box);
  while (levels_.back().size() > 1) levels_.push_back(boxes_of_groups(levels_.back(), fanout));
  grid_ = EdgeGrid::of(edges_, bounds());
}

template <class Visit>
bool BoxLocator::any_edge(const Box& box, std::size_t level, std::size_t node,
                          const Visit& visit) const {
  if (level == 0) return visit(edges_[node]);
  const std::vector<Box>& below = levels_[level - 1];
  const std::size_t end = std::min((node + 1) * fanout, below.size());
  for (std::size_t child = node * fanout; child < end; ++child) {
    if (rtree::meet(below[child], box) && any_edge(box, level - 1, child, visit)) return true;
  }
  return false;
}

Location BoxLocator::locate(const Box& box) {
  if (!rtree::meet(box, bounds())) return Location::outside;
  const Box part = rtree::clipped(box, bounds());
  if (!rtree::is_point(part) &&
      any_edge(part, levels_.size() - 1, 0, [&](const Edge& edge) { return edge.meets(part); }))
    return Location::across;
  const std::optional<Location> known = grid_ ? grid_->locate(part.west, part.south) : std::nullopt;
  return known ? *known : locate_vertex({part.west, part.south});
}

Location BoxLocator::locate_vertex(const Vertex& vertex) {
  crossings_.clear();
  const auto is_under_vertex = [&](const Edge& edge) {
    if (edge.crosses_ray_from(vertex)) crossings_.cross(edge.polygon);
    return edge.holds(vertex);
  };
  const Box ray{vertex.x, vertex.y, rtree::infinity, vertex.y};
  const auto is_found_in_row = [&](std::uint32_t position) {
    return rtree::meet(levels_.front()[position], ray) && is_under_vertex(edges_[position]);
  };
  if (grid_ ? std::ranges::any_of(grid_->edges_at(vertex.y), is_found_in_row)
            : any_edge(ray, levels_.size() - 1, 0, is_under_vertex))
    return Location::across;
  return crossings_.is_inside() ? Location::inside : Location::outside;
}

}  // namespace varve::spatial
