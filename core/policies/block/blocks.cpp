#include "core/policies/block/blocks.h"

#include <algorithm>
#include <cassert>

namespace varve::core {

Components blocks_in(const Components& run, BlockRange range) {
  Components found;
  for (const auto& component : run) {
    const std::uint64_t leaves = component->blocks().count;
    const std::uint64_t skipped = std::min(range.first, leaves);
    const std::uint64_t taken = std::min(range.count, leaves - skipped);
    if (taken > 0)
      found.push_back(taken == leaves ? component : component->slice({skipped, taken}));
    range = {range.first - skipped, range.count - taken};
  }
  return found;
}

Components blocks_meeting(const Components& run, const Components& others) {
  assert(!others.empty());
  const KeyRange range(place_of(others.front()), last_key_of(others.back()));
  Components found;
  for (const auto& component : overlapping(run, range)) {
    const BTreeComponent& tree = as_btree(component);
    std::uint64_t first = tree.position_of(std::max(range.first(), tree.bounds().first()));
    const std::uint64_t end = tree.position_of(std::min(range.last(), tree.bounds().last())) + 1;
    // Leave out a block that ends before the range, unless it is the only block: the output would
    // then land inside the key range of an unsplit component.
    const Leaf leaf = tree.leaf(first);
    if (first + 1 < end && leaf[leaf.size() - 1].key < range.first()) ++first;
    found.push_back(end - first == tree.leaves() ? component : tree.slice({first, end - first}));
  }
  return found;
}

std::uint64_t count_blocks(const Components& run) {
  std::uint64_t blocks = 0;
  for (const auto& component : run) blocks += component->blocks().count;
  return blocks;
}

std::vector<Key> fences_of(const Components& run) {
  std::vector<Key> fences;
  fences.reserve(count_blocks(run) + 1);
  for (const auto& component : run) {
    const BTreeComponent& tree = as_btree(component);
    for (std::uint64_t leaf = 0; leaf < tree.leaves(); ++leaf) fences.push_back(tree.fence(leaf));
  }
  if (!run.empty()) fences.push_back(last_key_of(run.back()));
  return fences;
}

std::uint64_t least_overlapping(std::span<const Key> fences, std::uint64_t length,
                                std::span<const Key> others) {
  assert(length > 0);
  std::uint64_t best = 0;
  std::size_t least = SIZE_MAX;
  std::size_t before_start = 0;
  std::size_t before_end = 0;
  for (std::uint64_t start = 0; start + length < fences.size(); ++start) {
    while (before_start < others.size() && others[before_start] <= fences[start]) ++before_start;
    while (before_end < others.size() && others[before_end] <= fences[start + length]) ++before_end;
    if (before_end - before_start >= least) continue;
    least = before_end - before_start;
    best = start;
  }
  return best;
}

}  // namespace varve::core
