#pragma once

#include <cstdint>
#include <string>

#include "core/policies/policy_spec.h"
#include "core/tree/merge_policy.h"

// The block policies merge ranges of B+-tree leaves (blocks) instead of whole components.
// `BlockPolicy` finds the overfull level, and a subclass picks the blocks that move down: full.cpp,
// round_robin.cpp, choose_best.cpp or mixed.cpp, which tunes itself with a `ThresholdTuner`.
// blocks.h selects ranges of blocks, space_reclaim.h bounds the space that partial merges waste,
// and core/btree/block_merge.h carries the merges out.

namespace varve::core {

/// The base of the policies of Thonangi and Yang, "On Log-Structured Merge for Solid-State Drives".
/// Each level is one run, `ratio` times the size of the level above, and an overfull level merges
/// some of its blocks into the next. One merge runs at a time.
///
/// The paper merges out of memory a part at a time. Here all trees of a store flush whole and
/// together, so level 1, which has the size of a flush, stands in for the paper's memory level.
class BlockPolicy : public MergePolicy {
 public:
  std::string spec() const override;
  std::optional<Merge> next_merge(const TreeShape& tree,
                                  const MergingComponents& merging) const final;
  Merge merge_all(const TreeShape& tree) const final;
  bool has_levels() const final { return true; }
  bool needs_keys() const final { return true; }
  bool is_crowded(const TreeShape& tree) const final;
  bool has_crowded_level(const TreeShape& tree) const final;

 protected:
  /// Reads the parameters `ratio`, `preserve` and, if the policy makes partial merges, `delta`.
  BlockPolicy(PolicySpec& spec, bool is_partial);

  /// The size above which a level, from 1 on, is overfull.
  std::uint64_t capacity(const TreeShape& tree, std::uint32_t level) const;

  Ratio delta() const { return delta_; }

  /// The length of a window: how many of the level's blocks make up the fraction `delta` of its
  /// capacity.
  std::uint64_t window_of(const TreeShape& tree, const Run& level) const;

  /// The window that overlaps the fewest blocks of the next level.
  Components best_window(const TreeShape& tree, const Run& level) const;

  /// Returns the merge of these blocks of `level` with the blocks that they overlap in the next
  /// level.
  Merge merge_down(const TreeShape& tree, const Run& level, Components blocks) const;

 private:
  /// Chooses the merge that moves blocks from an overfull level into the next.
  virtual Merge choose_merge(const TreeShape& tree, const Run& level) const = 0;

  std::string name_;
  std::uint64_t ratio_;
  bool is_partial_;
  Ratio delta_;
  bool preserves_;
};

}  // namespace varve::core
