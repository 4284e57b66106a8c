#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/tree/merge_policy.h"

namespace varve::core {

/// How many flushes each run should hold by now, oldest run first.
///
/// A policy that depends on the flush count alone is usually stated as a step to take at each
/// flush. Stating the result instead lets a tree reach it from wherever it is: after a crash,
/// behind a slow merge, or under a new policy.
using Schedule = std::vector<std::uint64_t>;

/// The binomial coefficient C(n, k), or `UINT64_MAX` on overflow.
std::uint64_t choose(std::uint64_t n, std::uint64_t k);

/// The greatest C(n, k) that is at most `limit`, for a `k` of 2 or more and a `limit` of 1 or more.
std::uint64_t largest_choose(std::uint64_t limit, std::uint64_t k);

/// Shares `flushes` among at most `runs` runs as C(a, runs) + C(b, runs - 1) + ..., each term as
/// large as it can be.
Schedule binomial_terms(std::uint64_t flushes, std::uint64_t runs);

/// Computes the schedule for a tree that has had `flushes` flushes and may have `max_runs` runs.
using ScheduleRule = Schedule (*)(std::uint64_t flushes, std::uint64_t max_runs);

/// Returns a policy that starts the oldest merge that brings a tree closer to the schedule given by
/// `rule`. Several such merges may run at once.
std::unique_ptr<MergePolicy> scheduled_policy(std::string spec, ScheduleRule rule,
                                              std::uint64_t max_runs);

}  // namespace varve::core
