#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <span>

#include "core/manifest/version_set.h"
#include "core/merge/scheduler.h"
#include "core/tree/sub_merges.h"

namespace varve::core {

/// Carries out one merge that a policy has chosen, and commits it.
///
/// The job keeps references only to the components that it still needs, since a removed file's disk
/// space is freed only once nothing maps the file.
class MergeJob {
 public:
  /// The objects that all jobs of a store share. They must outlive the jobs.
  struct Site {
    VersionSet& versions;
    Scheduler& scheduler;
    const std::atomic<bool>& cancelled;
  };

  /// Called with the output of sub-merges just before it is committed into runs that the job is
  /// still merging, so that the executor can keep other merges from taking those components.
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
  MergeInput input_;  // Every field is set at construction, except `runs`.
};

}  // namespace varve::core
