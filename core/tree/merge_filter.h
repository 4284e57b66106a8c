#pragma once

#include <cassert>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "core/base/key.h"

namespace varve::core {

struct Layout;

/// A compaction filter for a lazily maintained tree. Returns, for each key, whether its entry is
/// still live, judging by the flushed components of the other trees.
///
/// The filter must ignore memory components, since a crash may still undo their entries.
using MergeFilter = std::function<std::vector<bool>(const Layout&, std::span<const Key>)>;

/// Applies a `MergeFilter` to the keys of one merge, in batches.
class MergeFilterPass {
 public:
  /// The filter, the layout and the tails of the added keys must outlive the pass.
  MergeFilterPass(const MergeFilter& merge_filter, const Layout& layout)
      : merge_filter_(merge_filter), layout_(layout) {}

  void add(const Key& key) {
    keys_.push_back(key);
    if (keys_.size() == batch_size) apply_filter();
  }

  /// Returns, for each key in the order added, whether the merge keeps its entry.
  std::vector<bool> finish() {
    apply_filter();
    return std::move(stays_);
  }

 private:
  /// The more keys are looked up together, the closer they lie in the other tree.
  static constexpr std::size_t batch_size = 16384;

  void apply_filter() {
    const std::vector<bool> verdicts = merge_filter_(layout_, keys_);
    assert(verdicts.size() == keys_.size());
    stays_.insert(stays_.end(), verdicts.begin(), verdicts.end());
    keys_.clear();
  }

  const MergeFilter& merge_filter_;
  const Layout& layout_;
  std::vector<Key> keys_;
  std::vector<bool> stays_;
};

}  // namespace varve::core
