#include <fmt/core.h>

#include "core/policies/registry.h"
#include "core/policies/stack/schedule.h"

namespace varve::core {

/// Writes the least that k runs allow, and uses all of them from the start. From Mao et al.,
/// "Experimental Evaluation of Bounded-Depth LSM Merge Policies".
std::unique_ptr<MergePolicy> make_min_latency(PolicySpec& spec) {
  const std::uint64_t max_runs = spec.integer("k", 8, 1, max_policy_runs);
  return scheduled_policy(fmt::format("min-latency:k={}", max_runs), binomial_terms, max_runs);
}

}  // namespace varve::core
