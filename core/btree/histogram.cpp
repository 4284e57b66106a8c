#include "core/btree/histogram.h"

#include <algorithm>

#include "core/btree/btree_component.h"

namespace varve::core {

Histogram histogram_of(const std::vector<Components>& runs, std::uint64_t bin_size) {
  Histogram bins;
  for (const Components& run : runs) {
    for (const auto& component : run) {
      const BTreeComponent& tree = as_btree(component);
      for (std::uint64_t leaf = 0; leaf < tree.leaves(); ++leaf) {
        if (leaf == 0 || bins.back().size >= bin_size) bins.push_back({tree.fence(leaf)});
        bins.back().size += tree.sums({leaf, 1}).size;
      }
      bins.push_back({tree.bounds().last()});
    }
  }
  std::ranges::stable_sort(bins, {}, &Bin::key);
  return bins;
}

std::vector<OwnedKey> cuts_by_size(const Histogram& histogram, std::uint64_t part_size) {
  std::vector<OwnedKey> cuts;
  std::uint64_t size = 0;
  for (const Bin& bin : histogram) {
    if (size > 0 && bin.size > 0 && size + bin.size > part_size) {
      cuts.emplace_back(bin.key);
      size = 0;
    }
    size += bin.size;
  }
  return cuts;
}

}  // namespace varve::core
