#include "core/btree/btree.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace varve::core {
namespace {

/// The memory components of one version in key order, newest segment first.
struct SortedMemory {
  explicit SortedMemory(const TreeView& tree) {
    for (const auto& [component, entries] : tree.memory) {
      if (entries == 0) continue;
      const auto* const memory = static_cast<const BTreeMemory*>(component);
      auto orders = memory->segments(entries);
      std::ranges::reverse(orders);
      for (auto& order : orders) segments.emplace_back(memory, std::move(order));
    }
  }

  std::vector<std::pair<const BTreeMemory*, std::shared_ptr<const BTreeMemory::Order>>> segments;
};

}  // namespace

void find_in_run(const Components& run, std::span<Lookup> lookups) {
  while (!lookups.empty()) {
    const auto next = std::ranges::lower_bound(run, lookups.front().key, {}, last_key_of);
    if (next == run.end()) return;
    const KeyRange& bounds = as_btree(*next).bounds();
    const auto begin = std::ranges::lower_bound(lookups, bounds.first(), {}, &Lookup::key);
    const auto end = std::ranges::upper_bound(lookups, bounds.last(), {}, &Lookup::key);
    if (begin < end) as_btree(*next).find({begin, end});
    lookups = {end, lookups.end()};
  }
}

void find(const TreeView& tree, std::span<Lookup> lookups) {
  for (const auto& [memory, entries] : tree.memory) {
    if (entries > 0) static_cast<const BTreeMemory*>(memory)->find(lookups, entries);
  }
  find(tree.tree, lookups);
}

void find(const Tree& tree, std::span<Lookup> lookups) {
  assert(std::ranges::is_sorted(lookups, {}, &Lookup::key));
  for (const Run& run : tree.shape.runs) find_in_run(run.components, lookups);
}

BTreeCursor scan(const TreeView& tree, const Key& from) {
  const auto& segments = tree.memo.get<SortedMemory>(tree).segments;
  std::vector<RunCursor> runs;
  runs.reserve(segments.size() + tree.tree.shape.runs.size());
  for (const auto& [memory, order] : segments) runs.emplace_back(*memory, *order, from);
  for (const Run& run : tree.tree.shape.runs) runs.emplace_back(run.components, from);
  return BTreeCursor(std::move(runs));
}

}  // namespace varve::core
