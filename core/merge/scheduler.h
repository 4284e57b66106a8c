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
/// Each job has a thread, which calls `Turn::wrote` as it writes and is paused inside that call.
/// Merges share the cores that the flush and the writer leave free. Under a rate limit they share a
/// single slot instead, which stands for the disk.
class Scheduler {
 public:
  struct Job {
    bool is_flush = false;
    std::size_t tree = 0;
    std::uint64_t bytes_left = 0;

    /// For a leveled tree, the mean bytes that its merges write for each flush; otherwise zero.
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

    /// Reports bytes written, and returns once the job may go on. Any thread may call this and is
    /// held to the rate limit, but only the thread that made the turn is paused for other jobs; the
    /// other threads stop when their current sub-merge ends.
    void wrote(std::uint64_t bytes);

   private:
    Scheduler& scheduler_;
    std::list<Job>::iterator job_;
    std::thread::id owner_ = std::this_thread::get_id();
  };

  /// How much a job writes between two reports.
  static constexpr std::uint64_t quantum = 64 << 10;

  explicit Scheduler(std::size_t cores = std::thread::hardware_concurrency()) : cores_(cores) {}

  /// Sets how many writers are blocked on flushes and merges. While any is blocked, merges may use
  /// the core that is otherwise reserved for writing.
  void set_waiting_writers(std::size_t writers);

  /// The spring-and-gear scheduler of Sears and Ramakrishnan, "bLSM: A General Purpose Log
  /// Structured Merge Tree". `fullness` is how full the writer's buffer is, from 0 to 1. Blocks
  /// until each leveled tree that is merging has written nearly that share of its `gearing` since
  /// the last flush. Returns whether the writer had to wait.
  bool pace_writer(double fullness);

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
