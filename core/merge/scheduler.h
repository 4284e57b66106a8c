#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <list>
#include <map>
#include <thread>

#include "core/base/mutex.h"
#include "core/tree/pacing.h"

namespace varve::core {

/// Decides which of the flushes and merges of all trees may write, and how fast. From Luo and
/// Carey, "On Performance Stability in LSM-based Storage Systems". Safe to share between threads.
///
/// Each job has a thread, and reports to its `Turn` as it writes; that call is where it is paused.
/// Merges share the cores that the flush and the writer leave, or under a rate limit the one disk.
class Scheduler {
 public:
  struct Job {
    bool is_flush = false;
    std::size_t tree = 0;
    std::uint64_t bytes_left = 0;

    /// Of a leveled tree, how many bytes its merges write for each full buffer; otherwise zero.
    std::uint64_t gearing = 0;
  };

  /// A job's place in the schedule.
  class Turn {
   public:
    /// Returns once the job may start. The scheduler must outlive the turn.
    Turn(Scheduler& scheduler, const Pacing& pacing, const Job& job);
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn();

    /// Returns once the job may write on. Any thread may call it, but only the one that made the
    /// turn is paused: the others end with the sub-merge that they are at work on.
    void wrote(std::uint64_t bytes);

   private:
    Scheduler& scheduler_;
    std::list<Job>::iterator job_;
    std::thread::id owner_ = std::this_thread::get_id();
  };

  /// How much a job writes between two reports.
  static constexpr std::uint64_t quantum = 64 << 10;

  explicit Scheduler(std::size_t cores = std::thread::hardware_concurrency()) : cores_(cores) {}

  /// While a writer only waits for flushes and merges, they may have its core.
  void set_waiting_writers(std::size_t writers);

  /// The spring and gear of Sears and Ramakrishnan's bLSM: a writer whose buffer is this full, from
  /// 0 to 1, waits until leveled merges have done nearly that share of their work for a buffer.
  /// Returns whether it had to wait.
  bool keep_step(double fullness);

 private:
  using Clock = std::chrono::steady_clock;

  bool may_run(const Job& job) const VARVE_REQUIRES(mutex_);
  std::size_t places_for_merges() const VARVE_REQUIRES(mutex_);
  Clock::time_point charge(std::uint64_t bytes) VARVE_REQUIRES(mutex_);

  std::size_t cores_;

  Mutex mutex_;
  ConditionVariable changed_;
  Pacing pacing_ VARVE_GUARDED_BY(mutex_);
  std::list<Job> jobs_ VARVE_GUARDED_BY(mutex_);  // In the order of their start.
  std::size_t waiting_writers_ VARVE_GUARDED_BY(mutex_) = 0;
  std::map<std::size_t, std::uint64_t> merged_since_flush_ VARVE_GUARDED_BY(mutex_);  // By tree.
  Clock::time_point paid_until_ VARVE_GUARDED_BY(mutex_);
};

}  // namespace varve::core
