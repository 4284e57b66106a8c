#include "core/btree/dead_entries.h"

#include <algorithm>
#include <deque>

#include "core/btree/btree.h"
#include "core/btree/btree_memory.h"
#include "core/tree/sampling.h"

namespace varve::core {
namespace {

/// Leaves differ in size, so one is found by the bytes before it, and an entry likewise.
std::pair<OwnedKey, bool> key_and_liveness_at(const BTreeComponent& component, double place) {
  const auto bytes_before = [&](std::uint64_t leaves) {
    return static_cast<double>(leaves == 0 ? 0 : component.sums({0, leaves}).size);
  };
  const double at = place * bytes_before(component.leaves());
  const std::uint64_t position =
      partition_point(1, component.leaves(), [&](std::size_t i) { return bytes_before(i) <= at; }) -
      1;
  const Leaf leaf = component.leaf(position);
  const double start = bytes_before(position);
  double left = 0;
  for (std::size_t i = 0; i < leaf.size(); ++i) left += static_cast<double>(leaf[i].size());
  left *= (at - start) / std::max(bytes_before(position + 1) - start, 1.0);
  std::size_t slot = 0;
  for (; slot + 1 < leaf.size() && left >= static_cast<double>(leaf[slot].size()); ++slot)
    left -= static_cast<double>(leaf[slot].size());
  return {OwnedKey(leaf[slot].key), leaf[slot].value.has_value()};
}

}  // namespace

double dead_share_of_btree(std::span<const Run> runs, const Layout& layout, std::uint64_t samples,
                           const MergeFilter& filter) {
  if (runs.size() < (filter ? 1 : 2)) return 0;
  std::deque<OwnedKey> owned;
  std::vector<Key> live;
  for_each_sample(runs, samples, [&](std::size_t run, const auto& component, double place) {
    auto [key, has_value] = key_and_liveness_at(as_btree(component), place);
    Lookup lookup(key.view());
    for (const Run& newer : runs.first(run)) find_in_run(newer.components, {&lookup, 1});
    if (has_value && !lookup.settled) live.push_back(owned.emplace_back(std::move(key)).view());
  });
  const auto kept = filter ? std::ranges::count(filter(layout, live), true) : std::ssize(live);
  return 1 - static_cast<double>(kept) / static_cast<double>(samples);
}

double share_shadowed_by(MemoryView memory, std::span<const Run> runs) {
  std::uint64_t shadowed = 0;
  for_each_sample(
      runs, samples_per_glance, [&](std::size_t /*run*/, const auto& component, double place) {
        const OwnedKey key = key_and_liveness_at(as_btree(component), place).first;
        Lookup lookup(key.view());
        static_cast<const BTreeMemory&>(*memory.component).find({&lookup, 1}, memory.entries);
        if (lookup.settled) ++shadowed;
      });
  return static_cast<double>(shadowed) / samples_per_glance;
}

}  // namespace varve::core
