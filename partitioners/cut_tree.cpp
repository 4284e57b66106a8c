#include "partitioners/cut_tree.h"

#include <tbb/parallel_sort.h>

#include <algorithm>

#include "core/base/process.h"

namespace varve::partitioners {

void sort_along(Axis axis, std::span<Site> sites) {
  if (!core::try_with_tbb([&] { tbb::parallel_sort(sites.begin(), sites.end(), Along{axis}); }))
    std::ranges::sort(sites, Along{axis});
}

CutTree::Sides CutTree::cut(Region region, Axis axis, const Site& first_after) {
  const Region before = nodes_.size();
  const std::size_t old_part = nodes_[region].part;
  const std::size_t new_part = parts();
  nodes_[region] = {old_part, before, axis, first_after};
  nodes_.push_back({old_part});
  nodes_.push_back({new_part});
  return {before, before + 1};
}

std::size_t CutTree::part_of(const Site& site) const {
  const Node* node = nodes_.data();
  while (node->before != 0)
    node = &nodes_[node->before + (Along{node->axis}(site, node->first_after) ? 0 : 1)];
  return node->part;
}

}  // namespace varve::partitioners
