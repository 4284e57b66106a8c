#include "core/policies/stack/schedule.h"

#include <algorithm>
#include <limits>
#include <span>
#include <utility>

namespace varve::core {
namespace {

/// A schedule assumes that flushes are of equal size. So an older run is left alone while all newer
/// runs together are smaller than 1/`negligible_share` of its mean flush.
constexpr std::uint64_t negligible_share = 16;

bool is_far_larger(const Run& run, std::span<const Run> newer) {
  return run.size() / run.flushes() / negligible_share > size_of(newer);
}

std::optional<Merge> follow(ScheduleRule rule, std::uint64_t max_runs, const TreeShape& tree,
                            const MergingComponents& merging) {
  std::span<const Run> rest = tree.runs;
  if (rest.size() < 2) return std::nullopt;
  std::uint64_t last_flush = 0;
  // After a large load, set aside the runs that dwarf all newer runs. The small flushes then follow
  // a schedule of their own, within what remains of `max_runs`.
  for (std::size_t older = 1; older < max_runs && older < rest.size(); ++older) {
    const std::span<const Run> newer = rest.first(rest.size() - older);
    if (!is_far_larger(rest[newer.size()], newer)) continue;
    last_flush = std::min(rest[newer.size()].last_flush, tree.flushes - 1);
    rest = newer;
    max_runs -= std::exchange(older, 0);
  }
  const Schedule schedule = rule(tree.flushes - last_flush, max_runs);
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

class ScheduledPolicy final : public MergePolicy {
 public:
  ScheduledPolicy(std::string spec, ScheduleRule rule, std::uint64_t max_runs)
      : spec_(std::move(spec)), rule_(rule), max_runs_(max_runs) {}

  std::string spec() const override { return spec_; }

  std::optional<Merge> next_merge(const TreeShape& tree,
                                  const MergingComponents& merging) const override {
    return follow(rule_, max_runs_, tree, merging);
  }

  bool is_crowded(const TreeShape& tree) const override {
    return tree.runs.size() >= 2 * max_runs_;
  }

 private:
  std::string spec_;
  ScheduleRule rule_;
  std::uint64_t max_runs_;
};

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

std::uint64_t largest_choose(std::uint64_t limit, std::uint64_t k) {
  std::uint64_t extra = 1;
  while (choose(k + extra, k) <= limit) extra *= 2;
  std::uint64_t n = k;
  while ((extra /= 2) > 0) n += choose(n + extra, k) <= limit ? extra : 0;
  return choose(n, k);
}

Schedule binomial_terms(std::uint64_t flushes, std::uint64_t runs) {
  Schedule terms;
  for (; flushes > 0 && runs > 1; --runs) {
    terms.push_back(largest_choose(flushes, runs));
    flushes -= terms.back();
  }
  if (flushes > 0) terms.push_back(flushes);
  return terms;
}

std::unique_ptr<MergePolicy> scheduled_policy(std::string spec, ScheduleRule rule,
                                              std::uint64_t max_runs) {
  return std::make_unique<ScheduledPolicy>(std::move(spec), rule, max_runs);
}

}  // namespace varve::core
