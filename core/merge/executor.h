#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <future>
#include <list>
#include <optional>

#include "core/base/mutex.h"
#include "core/manifest/version_set.h"
#include "core/merge/scheduler.h"

namespace varve::core {

/// Runs the flushes and merges of all trees in the background, each on a thread of its own, and
/// commits them to the version set. Whenever one ends it asks the policies for more; which of them
/// then make headway is for the scheduler to say.
///
/// It also keeps the failure that has stopped the store's writes. Until `forget_failure` nothing
/// starts, and every wait throws. Safe to share between threads.
class Executor {
 public:
  /// The version set must outlive the executor.
  explicit Executor(VersionSet& versions) : versions_(versions) {}
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;
  ~Executor() { cancel(); }

  /// Flushes the version set's frozen buffer. Its commit leaves `successor` as the only log.
  void start_flush(LogExtent successor);

  /// Starts the merges that the policies ask for.
  void start_merges();

  /// Starts to merge a tree into one run. Nothing may be running.
  void start_compaction(std::size_t position);

  void wait_for_flush();

  /// Waits until another flush may start: the last one has ended, and no tree is at its policy's
  /// limit of runs while merges are at work on that. That flush records how long this took.
  void wait_for_room();

  /// Under the `gear` scheduler, holds back a writer whose buffer is this full.
  void keep_step(double fullness);

  void wait_until_idle();

  /// Stops what is running and waits for that. Their files are removed.
  void cancel() noexcept;

  void fail(std::exception_ptr failure);
  void throw_if_failed();

  /// Whether there is a failure that may pass, such as a full disk or a lack of memory. A failed
  /// sync and a damaged file do not.
  bool may_resume();

  /// Lets work start again if `may_resume`, and otherwise throws the failure.
  void forget_failure();

 private:
  struct RunningMerge {
    std::size_t tree = 0;
    MergingComponents taken;
  };

  void flush(LogExtent successor, std::chrono::nanoseconds stalled);

  // A policy decides without `mutex_`, since it may wait for the disk.
  void schedule() noexcept VARVE_EXCLUDES(mutex_);
  bool start_next_merge(std::size_t tree) VARVE_REQUIRES(policy_mutex_);
  void start(std::size_t tree, Merge merge, const std::shared_ptr<const Layout>& layout)
      VARVE_REQUIRES(policy_mutex_);

  template <class Work, class Retire>
  void launch(Work work, const Retire& retire) VARVE_REQUIRES(mutex_);
  void record(std::exception_ptr failure) VARVE_REQUIRES(mutex_);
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

  Mutex policy_mutex_;  // One decision at a time, so that no two take the same component.

  Mutex mutex_;  // Never held across I/O.
  ConditionVariable changed_;
  bool flushing_ VARVE_GUARDED_BY(mutex_) = false;
  std::size_t scheduling_ VARVE_GUARDED_BY(mutex_) =
      0;  // Threads whose job has ended, and that have yet to ask for more.
  std::chrono::nanoseconds stalled_ VARVE_GUARDED_BY(mutex_){};  // For the next flush to record.
  std::size_t waiting_ VARVE_GUARDED_BY(mutex_) = 0;
  std::list<RunningMerge> merges_ VARVE_GUARDED_BY(mutex_);
  std::exception_ptr failure_ VARVE_GUARDED_BY(mutex_);
  std::list<std::future<void>> threads_
      VARVE_GUARDED_BY(mutex_);  // Last, so that they are joined first.
};

}  // namespace varve::core
