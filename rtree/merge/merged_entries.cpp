#include "rtree/merge/merged_entries.h"

#include <utility>

#include "core/base/merge_heap.h"
#include "rtree/component/entry_cursor.h"
#include "rtree/component/rtree_component.h"

namespace varve::rtree {

MergedEntries::MergedEntries(const core::MergeInput& input, const Comparator& comparator,
                             const core::MergeFilter& merge_filter)
    : input_(input), comparator_(comparator) {
  if (!input.layout) return;
  core::MergeFilterPass pass(merge_filter, *input.layout);
  for_each_uncancelled([&](const Entry& entry) { pass.add(entry.id); });
  stays_ = pass.finish();
}

void MergedEntries::for_each(const Visit& visit) const {
  if (!stays_) return for_each_uncancelled(visit);
  for_each_uncancelled([&visit, stays = stays_->begin()](const Entry& entry) mutable {
    if (*stays++) visit(entry);
  });
}

void MergedEntries::for_each_uncancelled(const Visit& visit) const {
  std::vector<TreeCursor> cursors;
  for (const core::Components& run : input_.runs) {
    for (const auto& component : run) {
      for (const PackedTree& tree : as_rtree(*component).trees())
        cursors.emplace_back(tree, comparator_);
    }
  }
  Canceller survivors(std::cref(visit));
  for (core::MergeHeap heap(std::move(cursors)); !heap.empty(); heap.pop())
    survivors.add(heap.top().entry);
  survivors.finish();
}

}  // namespace varve::rtree
