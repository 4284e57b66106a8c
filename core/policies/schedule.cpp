#include "core/policies/schedule.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <span>

namespace varve::core {
namespace {

/// A schedule takes flushes to be equal. Runs that together are smaller than this share of one of
/// an older run's flushes are no reason to rewrite it.
constexpr std::uint64_t negligible_share = 16;

bool dwarfs(const Run& run, std::span<const Run> newer) {
  std::uint64_t newer_size = 0;
  for (const Run& other : newer) newer_size += other.size();
  return run.size() / (run.last_flush - run.first_flush + 1) / negligible_share > newer_size;
}

}  // namespace

std::uint64_t choose(std::uint64_t n, std::uint64_t k) {
  if (k > n) return 0;
  std::uint64_t result = 1;
  for (std::uint64_t i = 0; i < std::min(k, n - k); ++i) {
    if (__builtin_mul_overflow(result, n - i, &result)) {
      return std::numeric_limits<std::uint64_t>::max();
    }
    result /= i + 1;
  }
  return result;
}

Schedule binomial_terms(std::uint64_t flushes, std::uint64_t runs) {
  Schedule terms;
  for (; flushes > 0 && runs > 1; --runs) {
    std::uint64_t n = runs;
    while (choose(2 * n, runs) <= flushes) n *= 2;
    for (std::uint64_t step = std::bit_floor(n); step > 0; step /= 2) {
      if (choose(n + step, runs) <= flushes) n += step;
    }
    terms.push_back(choose(n, runs));
    flushes -= terms.back();
  }
  if (flushes > 0) terms.push_back(flushes);
  return terms;
}

std::optional<Merge> follow(Plan plan, std::uint64_t max_runs, const TreeShape& tree,
                            const Merging& merging) {
  std::span<const Run> rest = tree.runs;
  if (rest.size() < 2) return std::nullopt;
  std::uint64_t last_flush = 0;
  // After a large load, small flushes follow the plan among themselves, with one run fewer.
  while (max_runs > 1 && rest.size() > 1 && dwarfs(rest.back(), rest.first(rest.size() - 1))) {
    last_flush = rest.back().last_flush;
    rest = rest.first(rest.size() - 1);
    --max_runs;
  }
  const Schedule schedule = plan(tree.flushes - last_flush, max_runs);
  for (const std::uint64_t flushes : schedule) {
    last_flush += flushes;
    const auto begin =
        std::ranges::find_if(rest, [&](const Run& run) { return run.first_flush <= last_flush; });
    std::span<const Run> group(begin, rest.end());
    rest = rest.first(rest.size() - group.size());
    const auto is_merging = [&](const Run& run) { return merging.touches(run); };
    if (group.size() > 1 && std::ranges::none_of(group, is_merging)) return Merge::of_runs(group);
  }
  return std::nullopt;
}

}  // namespace varve::core
