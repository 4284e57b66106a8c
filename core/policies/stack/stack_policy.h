#pragma once

#include <cstdint>
#include <span>

#include "core/tree/merge_policy.h"

// Stack policies see a tree as a stack of runs, newest first, and merge consecutive whole runs into
// one. Constant, Bigtable and Exploring derive from `StackPolicy`, and only choose runs by size.
// Binomial and MinLatency depend on the flush count alone, and are each a `ScheduleRule`
// (schedule.h). Tiered, SizeTiered, Concurrent and `none` implement `MergePolicy` directly.

namespace varve::core {

/// A policy that keeps at most `max_runs` runs, makes one decision for each flush from the sizes of
/// the runs, and has one merge running at a time.
///
/// Flushes that arrive during a merge are decided afterwards, one by one, each as if the later
/// flushes had not happened. So the sequence of merges does not depend on how long each merge
/// takes.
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
