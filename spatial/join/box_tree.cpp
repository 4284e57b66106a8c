#include "spatial/join/box_tree.h"

#include "core/base/radix_sort.h"
#include "rtree/entry/boxes.h"
#include "rtree/entry/comparator.h"
#include "spatial/geometry/edge.h"

namespace varve::spatial {

BoxTree::BoxTree(std::span<const Box> boxes) : levels_(1) {
  Box bounds = rtree::no_box;
  for (const Box& box : boxes) bounds = rtree::unite(bounds, box);
  if (bounds == rtree::no_box) return;

  // On a square grid the groups are square too, whatever the shape of the bounds.
  const double side = std::max(bounds.east - bounds.west, bounds.north - bounds.south);
  const rtree::Comparator hilbert(
      {bounds.west, bounds.south, bounds.west + side, bounds.south + side});
  std::vector<core::Ranked> ranked;
  ranked.reserve(boxes.size());
  for (std::uint32_t position = 0; position < boxes.size(); ++position) {
    if (boxes[position] != rtree::no_box)
      ranked.push_back({hilbert.rank(boxes[position]), position});
  }
  core::radix_sort(ranked);

  order_.reserve(ranked.size());
  levels_[0].reserve(ranked.size());
  for (const core::Ranked& item : ranked) {
    order_.push_back(item.position);
    levels_[0].push_back(boxes[item.position]);
  }
  while (levels_.back().size() > 1) levels_.push_back(boxes_of_groups(levels_.back(), fanout));
}

}  // namespace varve::spatial
