#pragma once

#include <cstdint>
#include <vector>

#include "core/tree/merge_policy.h"

// The simulator predicts a policy's costs without any data. For a stack policy it feeds flushes of
// size 1 to a real `TreeShape`, and applies each merge that the policy asks for at once. For the
// leveled policy it tracks only the number of components in each level, and estimates their
// overlaps for keys in random order.

namespace varve::core {

/// The outcome of a series of equal flushes in which no key repeats. Sizes are in units of one
/// flush.
struct Simulation {
  std::vector<std::uint64_t> runs;  ///< At the end, newest first.
  double write_amplification = 0;
  double mean_runs = 0;  ///< Counted after each flush, once its merges have ended.

  /// The peak disk use, counting both the inputs and the output of a merge, divided by the total
  /// size flushed.
  double transient_space_amplification = 0;
};

/// Runs the engine's own policy code on sizes alone. `flushes` must not be zero. Throws
/// `invalid_argument` for a policy that `needs_keys`.
Simulation simulate(const MergePolicy& policy, std::uint64_t flushes);

}  // namespace varve::core
