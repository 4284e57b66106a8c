#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <span>

#include "core/manifest/version_set.h"
#include "core/merge/scheduler.h"
#include "core/tree/sub_merges.h"

namespace varve::core {

/// Carries out one decision of a policy, and commits it.
///
/// It holds on to no more of the store than it has yet to read, since a file's space is free only
/// once nothing maps it.
class MergeJob {
 public:
  /// What all jobs of a store share. It must outlive them.
  struct Site {
    VersionSet& versions;
    Scheduler& scheduler;
    const std::atomic<bool>& cancelled;
  };

  /// Hears of components that are about to join the runs which the job is still at work on.
  using Claim = std::function<void(const Components&)>;

  MergeJob(const Site& site, const std::shared_ptr<const Layout>& layout, std::size_t tree,
           Merge merge);

  void run(const Claim& claim);

 private:
  void run_whole();
  void run_in_parts(const Claim& claim);
  void run_wave(std::span<const SubMerge> wave, Scheduler::Turn& turn, const Claim& claim);
  void commit(const std::function<void(TreeShape&)>& edit) const;

  Site site_;
  std::size_t tree_;
  Merge merge_;
  std::shared_ptr<const TreeKind> kind_;
  Pacing pacing_;
  Scheduler::Job job_;
  MergeInput input_;  // All but its runs.
};

}  // namespace varve::core
