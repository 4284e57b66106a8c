#pragma once

#include <cstdint>
#include <span>

#include "core/tree/merge_policy.h"

namespace varve::core {

/// A policy that keeps at most `max_runs` runs, looks at their sizes once for each flush, and has
/// one merge running at a time.
///
/// Flushes that arrive during a merge are put to it afterwards, one by one and each without the
/// later ones. So the runs that a tree goes through do not depend on how long its merges take.
class StackPolicy : public MergePolicy {
 public:
  explicit StackPolicy(std::uint64_t max_runs) : max_runs_(max_runs) {}

  std::optional<Merge> next_merge(const TreeShape& tree,
                                  const MergingComponents& merging) const final;

  bool is_crowded(const TreeShape& tree) const final { return tree.runs.size() >= 2 * max_runs_; }

 protected:
  std::uint64_t max_runs() const { return max_runs_; }

 private:
  /// The runs to merge just after a flush; fewer than two for no merge.
  virtual std::span<const Run> choose(std::span<const Run> runs) const = 0;

  std::uint64_t max_runs_;
};

}  // namespace varve::core
