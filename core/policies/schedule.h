#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/policies/merge_policy.h"

namespace varve::core {

/// How many flushes each run should hold by now, oldest run first.
///
/// A policy that depends on the flush count alone is usually stated as a step to take at each
/// flush. Stating the result instead lets a tree reach it from wherever it is: after a crash,
/// behind a slow merge, or under a new policy.
using Schedule = std::vector<std::uint64_t>;

/// The binomial coefficient, or the largest number if it does not fit.
std::uint64_t choose(std::uint64_t n, std::uint64_t k);

/// Shares `flushes` among at most `runs` runs as C(a, runs) + C(b, runs - 1) + ..., each term as
/// large as it can be.
Schedule binomial_terms(std::uint64_t flushes, std::uint64_t runs);

/// Gives the schedule of so many flushes in at most so many runs.
using Plan = Schedule (*)(std::uint64_t flushes, std::uint64_t max_runs);

/// The oldest merge that brings the tree closer to its plan, if one can start now.
std::optional<Merge> follow(Plan plan, std::uint64_t max_runs, const TreeShape& tree,
                            const Merging& merging);

}  // namespace varve::core
