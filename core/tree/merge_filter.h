#pragma once

#include <cassert>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "core/base/key.h"

namespace varve::core {

struct Layout;

/// Tells which keys of a lazily kept tree still count, by the flushed components of the others.
///
/// Memory components are no evidence: a crash may yet undo what is in them.
using MergeFilter = std::function<std::vector<bool>(const Layout&, std::span<const Key>)>;

/// Puts the keys of a merge through a merge filter, many at a time.
class MergeFilterPass {
 public:
  /// Both must outlive the pass, and so must the tails of the keys.
  MergeFilterPass(const MergeFilter& merge_filter, const Layout& layout)
      : merge_filter_(merge_filter), layout_(layout) {}

  void add(const Key& key) {
    keys_.push_back(key);
    if (keys_.size() == batch_size) apply_filter();
  }

  /// For each key in turn, whether it stays.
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
