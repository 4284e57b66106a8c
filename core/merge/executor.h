#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <future>
#include <list>
#include <optional>
#include <vector>

#include "core/base/mutex.h"
#include "core/manifest/version_set.h"
#include "core/merge/scheduler.h"

// Background work. The `Executor` starts a thread for each flush, and for each merge that a policy
// asks for. A `MergeJob` carries out one merge and commits it to the `VersionSet`. Flushes and
// merges write their files through a `ComponentOutput`, which reports its progress to the
// `Scheduler`; the scheduler pauses the thread there if other jobs come first or the rate limit is
// reached.

namespace varve::core {

/// Runs the flushes and merges of all trees in the background, each on its own thread, and commits
/// them to the `VersionSet`. Whenever a job ends, it asks the policies for more merges. The
/// scheduler decides which of the started jobs may write.
///
/// The executor also holds the background error that has stopped the store's writes. Until
/// `forget_failure`, no new merge is scheduled and every wait throws. Safe to share between
/// threads.
class Executor {
 public:
  /// The version set must outlive the executor.
  explicit Executor(VersionSet& versions) : versions_(versions) {}
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;
  ~Executor() { cancel(); }

  /// Starts to flush the frozen buffer. The flush's commit leaves `successor` as the only log.
  void start_flush(LogExtent successor);

  /// Starts the merges that the policies ask for, or that space_bounds.h does.
  void start_merges();

  /// Starts to merge a tree into one run. No flush or merge may be running.
  void start_compaction(std::size_t position);

  void wait_for_flush();

  /// Stalls the writer until another flush may start. The writer waits in two cases: the previous
  /// flush is still running, or a tree is at its policy's limit of runs and has a merge running or
  /// waiting to start. The next flush records the stall time in the manifest.
  void wait_for_room();

  /// Under the `gear` scheduler, stalls the writer until merges have caught up with the buffer's
  /// `fullness`, from 0 to 1. See `Scheduler::pace_writer`.
  void pace_writer(double fullness);

  void wait_until_idle();

  /// Cancels all running flushes and merges, and waits for them. Their uncommitted files are
  /// removed.
  void cancel() noexcept;

  void fail(const std::exception_ptr& failure);
  void throw_if_failed();

  /// Whether writes have been stopped by a failure that may be temporary, such as a full disk or a
  /// lack of memory. A failed sync and a damaged file are permanent.
  bool may_resume();

  /// Clears a temporary failure so that work can start again. Rethrows a permanent failure.
  void forget_failure();

 private:
  struct RunningMerge {
    std::size_t tree = 0;
    MergingComponents taken;
  };

  void flush(LogExtent successor, std::chrono::nanoseconds stalled);

  // Policies are called without `mutex_`, since a policy may read from the disk.
  void schedule() noexcept VARVE_EXCLUDES(mutex_);
  bool start_next_merge(std::size_t tree) VARVE_REQUIRES(policy_mutex_);
  bool needs_reclaiming(const Layout& layout, std::size_t tree) VARVE_REQUIRES(policy_mutex_);
  void start(std::size_t tree, Merge merge, const std::shared_ptr<const Layout>& layout)
      VARVE_REQUIRES(policy_mutex_);

  template <class Work, class Retire>
  void launch(Work work, const Retire& retire) VARVE_REQUIRES(mutex_);
  void record(const std::exception_ptr& failure) VARVE_REQUIRES(mutex_);
  bool has_room() const VARVE_REQUIRES(mutex_);
  bool is_idle() const VARVE_REQUIRES(mutex_) {
    return !flushing_ && merges_.empty() && scheduling_ == 0;
  }
  void rethrow_failure() const VARVE_REQUIRES(mutex_);

  /// `done` is called with `mutex_` held.
  void wait(const std::function<bool()>& done);

  VersionSet& versions_;
  Scheduler scheduler_;
  std::atomic<bool> cancelled_ = false;

  // Serialises policy decisions, so that no two merges take the same component.
  Mutex policy_mutex_;
  std::vector<std::uint64_t> sampled_at_ VARVE_GUARDED_BY(policy_mutex_);  // For each tree.

  Mutex mutex_;  // Never held across I/O.
  ConditionVariable changed_;
  bool flushing_ VARVE_GUARDED_BY(mutex_) = false;
  // Threads whose job has ended, and that have yet to ask the policies for more merges.
  std::size_t scheduling_ VARVE_GUARDED_BY(mutex_) = 0;
  std::chrono::nanoseconds stalled_ VARVE_GUARDED_BY(mutex_){};  // For the next flush to record.
  std::size_t waiting_ VARVE_GUARDED_BY(mutex_) = 0;
  std::list<RunningMerge> merges_ VARVE_GUARDED_BY(mutex_);
  std::exception_ptr failure_ VARVE_GUARDED_BY(mutex_);
  // Declared last, so that the threads are joined before any other member is destroyed.
  std::list<std::future<void>> threads_ VARVE_GUARDED_BY(mutex_);
};

}  // namespace varve::core
