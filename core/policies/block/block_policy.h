#pragma once

#include <cstdint>
#include <string>

#include "core/policies/policy_spec.h"
#include "core/tree/merge_policy.h"

namespace varve::core {

/// What the policies of Thonangi and Yang, "On Log-Structured Merge for Solid-State Drives", have
/// in common. Each level is one run, `ratio` times the size of the one above, and an overfull level
/// gives some of its blocks to the next. One merge runs at a time.
///
/// The paper merges out of memory a part at a time. All trees of a store flush whole and together,
/// so here level 1, of a flush's size, stands in for that memory.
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
  /// Takes the keys ratio, preserve and, if the policy is partial, delta.
  BlockPolicy(PolicySpec& spec, bool is_partial);

  /// The size above which a level, from 1 on, is overfull.
  std::uint64_t capacity(const TreeShape& tree, std::uint32_t level) const;

  Ratio delta() const { return delta_; }

  /// How many of a level's blocks are delta of its capacity.
  std::uint64_t window_of(const TreeShape& tree, const Run& level) const;

  /// The window that overlaps the fewest blocks of the next level.
  Components best_window(const TreeShape& tree, const Run& level) const;

  /// Merges these blocks of a level with those that they overlap in the next.
  Merge giving(const TreeShape& tree, const Run& level, Components blocks) const;

 private:
  /// The merge out of an overfull level.
  virtual Merge relieve(const TreeShape& tree, const Run& level) const = 0;

  std::string name_;
  std::uint64_t ratio_;
  bool is_partial_;
  Ratio delta_;
  bool preserves_;
};

}  // namespace varve::core
