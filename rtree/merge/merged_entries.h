#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/tree/merge_filter.h"
#include "core/tree/tree_kind.h"
#include "rtree/entry/comparator.h"
#include "rtree/entry/entry.h"

// An R-tree merge has two halves. `MergedEntries` reads all input trees in the comparator's order,
// cancels negative entries against positive entries, and applies the merge filter. merge_output.h
// writes the surviving entries, as one component (`Part`) or as the components that a partitioner
// plans (`write_partitioned`), which takes more than one pass over them.

namespace varve::rtree {

/// The entries that survive a merge, in order. They can be read many times, and are never all in
/// memory. All arguments must outlive this object.
class MergedEntries {
 public:
  using Visit = std::function<void(const Entry&)>;

  MergedEntries(const core::MergeInput& input, const Comparator& comparator,
                const core::MergeFilter& merge_filter);

  void for_each(const Visit& visit) const;

 private:
  void for_each_uncancelled(const Visit& visit) const;

  const core::MergeInput& input_;
  const Comparator& comparator_;
  // The merge filter's verdict on each entry, saved so that the filter runs only once.
  std::optional<std::vector<bool>> stays_;
};

}  // namespace varve::rtree
