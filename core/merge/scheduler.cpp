#include "core/merge/scheduler.h"

#include <algorithm>

namespace varve::core {
namespace {

/// The share of a buffer by which a geared writer may be ahead of the merges.
constexpr double spring = 0.25;

/// Under a rate limit, how much idle time may be made up for in a burst.
constexpr std::chrono::milliseconds max_credit(20);

}  // namespace

Scheduler::Turn::Turn(Scheduler& scheduler, const Pacing& pacing, const Job& job)
    : scheduler_(scheduler) {
  MutexLock lock(scheduler_.mutex_);
  scheduler_.pacing_ = pacing;
  if (job.is_flush) scheduler_.merged_since_flush_.clear();
  job_ = scheduler_.jobs_.insert(scheduler_.jobs_.end(), job);
  while (!scheduler_.may_run(*job_)) scheduler_.changed_.wait(scheduler_.mutex_);
}

Scheduler::Turn::~Turn() {
  const MutexLock lock(scheduler_.mutex_);
  scheduler_.jobs_.erase(job_);
  scheduler_.changed_.notify_all();
}

void Scheduler::Turn::wrote(std::uint64_t bytes) {
  MutexLock lock(scheduler_.mutex_);
  job_->bytes_left -= std::min(job_->bytes_left, bytes);
  if (job_->gearing > 0 && scheduler_.pacing_.rule == Pacing::Rule::gear) {
    scheduler_.merged_since_flush_[job_->tree] += bytes;
    scheduler_.changed_.notify_all();
  }
  if (scheduler_.pacing_.rate > 0) {
    const Clock::time_point paid = scheduler_.charge(bytes);
    lock.unlock();
    std::this_thread::sleep_until(paid);
    lock.lock();
  }
  if (std::this_thread::get_id() != owner_ || scheduler_.may_run(*job_)) return;
  scheduler_.changed_.notify_all();
  while (!scheduler_.may_run(*job_)) scheduler_.changed_.wait(scheduler_.mutex_);
}

Scheduler::Clock::time_point Scheduler::charge(std::uint64_t bytes) {
  const std::chrono::duration<double> price(static_cast<double>(bytes) /
                                            static_cast<double>(pacing_.rate));
  paid_until_ = std::max(paid_until_, Clock::now() - max_credit) +
                std::chrono::duration_cast<Clock::duration>(price);
  return paid_until_;
}

std::size_t Scheduler::places_for_merges() const {
  const std::size_t writer = waiting_writers_ > 0 ? 0 : 1;
  const std::size_t places = pacing_.rate > 0 || cores_ <= writer ? 1 : cores_ - writer;
  return places - (std::ranges::any_of(jobs_, &Job::is_flush) ? 1 : 0);
}

bool Scheduler::may_run(const Job& job) const {
  if (job.is_flush) return true;
  const std::size_t places = places_for_merges();
  if (places == 0) return false;
  if (pacing_.rule == Pacing::Rule::fair || pacing_.rule == Pacing::Rule::gear) return true;

  const bool is_greedy = pacing_.rule == Pacing::Rule::greedy;
  std::size_t ahead = 0;
  bool is_earlier = true;
  for (const Job& other : jobs_) {
    is_earlier = is_earlier && &other != &job;
    const bool goes_by_size = is_greedy && other.bytes_left != job.bytes_left;
    if (!other.is_flush && (goes_by_size ? other.bytes_left < job.bytes_left : is_earlier)) ++ahead;
  }
  return ahead < (is_greedy ? places : 1);
}

void Scheduler::set_waiting_writers(std::size_t writers) {
  const MutexLock lock(mutex_);
  waiting_writers_ = writers;
  changed_.notify_all();
}

bool Scheduler::pace_writer(double fullness) {
  MutexLock lock(mutex_);
  const auto is_behind = [&](const Job& job) {
    mutex_.assume_held();
    return job.gearing > 0 && static_cast<double>(merged_since_flush_[job.tree]) <
                                  (fullness - spring) * static_cast<double>(job.gearing);
  };
  if (std::ranges::none_of(jobs_, is_behind)) return false;
  while (std::ranges::any_of(jobs_, is_behind)) changed_.wait(mutex_);
  return true;
}

}  // namespace varve::core
