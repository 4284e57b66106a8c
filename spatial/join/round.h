#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <utility>
#include <vector>

#include "core/base/key.h"
#include "core/base/mutex.h"
#include "spatial/join/input_batch.h"

namespace varve::spatial {

/// Passes on how far a join has got, from one thread at a time, and never a lower number than
/// before.
class JoinProgress {
 public:
  explicit JoinProgress(std::function<void(std::uint64_t)> report) : report_(std::move(report)) {}

  void reach(std::uint64_t inputs) {
    if (!report_) return;
    const core::MutexLock lock(mutex_);
    most_ = std::max(most_, inputs);
    report_(most_);
  }

 private:
  std::function<void(std::uint64_t)> report_;
  core::Mutex mutex_;
  std::uint64_t most_ VARVE_GUARDED_BY(mutex_) = 0;
};

/// A stored feature that matches an input. The id's bytes last as long as the version.
struct JoinMatch {
  core::Key id;
  double distance = 0;
  std::uint32_t input = 0;  ///< Its position in the round.
  bool is_found = true;     ///< False in the one that stands for an input with no match.
};

/// Ends a round whose matches would take too much memory.
struct TooManyMatches : std::exception {};

/// One parallel search, for a stretch of a batch of inputs. The threads share it, but each input is
/// searched for by only one.
struct Round {
  static constexpr std::size_t max_matches = std::size_t{1} << 20;

  /// Counts inputs as done. It throws if the join is to stop.
  void advance(std::size_t inputs) { progress.reach(batch.position_of(first) + (done += inputs)); }

  const InputBatch& batch;
  JoinProgress& progress;
  std::size_t first;                  ///< The position of the stretch in the batch.
  std::vector<std::uint64_t> counts;  ///< The matches of each input.
  bool lists_matches;
  std::atomic<std::size_t> done = 0;
  std::atomic<std::size_t> listed = 0;  ///< Threads add their matches many at a time.
};

}  // namespace varve::spatial
