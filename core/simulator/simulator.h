#pragma once

#include <cstdint>
#include <vector>

#include "core/tree/merge_policy.h"

namespace varve::core {

/// What a policy makes of equal flushes of new keys. Sizes are in flushes.
struct Simulation {
  std::vector<std::uint64_t> runs;  ///< At the end, newest first.
  double write_amplification = 0;
  double mean_runs = 0;  ///< Counted after each flush, once its merges have ended.

  /// The most that was ever on disk, with a merge's inputs and output side by side, over all that
  /// was flushed.
  double transient_space_amplification = 0;
};

/// Runs the engine's own policy on sizes alone. `flushes` must not be zero.
Simulation simulate(const MergePolicy& policy, std::uint64_t flushes);

}  // namespace varve::core
