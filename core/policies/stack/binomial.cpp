#include <fmt/core.h>

#include "core/policies/registry.h"
#include "core/policies/stack/schedule.h"

namespace varve::core {
namespace {

/// Keeps at most k runs with close to the least writing that this allows, and fewer runs while the
/// tree is young. From Mao et al., "Experimental Evaluation of Bounded-Depth LSM Merge Policies".
///
/// Flushes fall into epochs. Epoch m lasts C(m + min(m, k) - 1, m) flushes, starts by merging
/// everything, and then uses up to min(m, k) - 1 further runs.
Schedule binomial(std::uint64_t flushes, std::uint64_t k) {
  if (k == 1) return {flushes};
  std::uint64_t epoch = 1;
  std::uint64_t before = 0;
  for (; epoch < k && choose(2 * epoch - 1, epoch) < flushes - before; ++epoch)
    before += choose(2 * epoch - 1, epoch);
  if (epoch == k) {  // From here on, epochs k to m together last C(m + k, k) - C(2k - 1, k).
    const std::uint64_t offset = choose(2 * k - 1, k);
    before += largest_choose(flushes - before - 1 + offset, k) - offset;
  }
  Schedule runs = binomial_terms(flushes - before - 1, epoch - 1);
  runs.insert(runs.begin(), before + 1);
  return runs;
}

}  // namespace

std::unique_ptr<MergePolicy> make_binomial(PolicySpec& spec) {
  const std::uint64_t max_runs = spec.integer("k", 8, 1, max_policy_runs);
  return scheduled_policy(fmt::format("binomial:k={}", max_runs), binomial, max_runs);
}

}  // namespace varve::core
