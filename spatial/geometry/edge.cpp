#include "spatial/geometry/edge.h"

#include <algorithm>

namespace varve::spatial {

/// If their boxes meet, the edge and the box do too, unless all corners lie on one side of the
/// edge.
bool Edge::line_meets(const Box& other) const {
  if (from.x == to.x || from.y == to.y || rtree::covers(other, box_of(from))) return true;
  const auto [west, south, east, north] = rtree::clipped(other, box());
  const bool rises = (from.x < to.x) == (from.y < to.y);
  return side_of(from, to, {west, rises ? north : south}) *
             side_of(from, to, {east, rises ? south : north}) <=
         0;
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
