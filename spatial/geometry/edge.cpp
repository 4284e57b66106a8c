#include "spatial/geometry/edge.h"

#include <algorithm>

namespace varve::spatial {

/// If their boxes meet, the edge and the box do too, unless all corners lie on one side of the
/// edge.
bool Edge::meets(const Box& other) const {
  const Box own = box();
  if (!rtree::meet(own, other)) return false;
  if (from.x == to.x || from.y == to.y || rtree::covers(other, box_of(from))) return true;
  const auto [west, south, east, north] = rtree::clipped(other, own);
  const bool rises = (from.x < to.x) == (from.y < to.y);
  return side_of(from, to, {west, rises ? north : south}) *
             side_of(from, to, {east, rises ? south : north}) <=
         0;
}

bool Edge::meets(const Edge& other) const {
  return rtree::meet(box(), other.box()) &&
         side_of(from, to, other.from) * side_of(from, to, other.to) <= 0 &&
         side_of(other.from, other.to, from) * side_of(other.from, other.to, to) <= 0;
}

void EvenOdd::cross(std::uint32_t polygon) {
  if (polygon == 0) return;
  const auto known = std::ranges::find(odd_, polygon);
  if (known == odd_.end()) return odd_.push_back(polygon);
  *known = odd_.back();
  odd_.pop_back();
}

std::vector<Box> boxes_of_groups(const std::vector<Box>& boxes, std::size_t fanout) {
  std::vector<Box> groups((boxes.size() + fanout - 1) / fanout, rtree::no_box);
  for (std::size_t i = 0; i < boxes.size(); ++i)
    groups[i / fanout] = rtree::unite(groups[i / fanout], boxes[i]);
  return groups;
}

}  // namespace varve::spatial
