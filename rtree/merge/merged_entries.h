#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/tree/merge_filter.h"
#include "core/tree/tree_kind.h"
#include "rtree/entry/comparator.h"
#include "rtree/entry/entry.h"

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
  std::optional<std::vector<bool>>
      stays_;  // The merge filter's word on each, so that it is asked once.
};

}  // namespace varve::rtree
