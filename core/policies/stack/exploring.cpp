#include <fmt/core.h>

#include <algorithm>

#include "core/policies/registry.h"
#include "core/policies/stack/stack_policy.h"

namespace varve::core {
namespace {

/// HBase's policy. A candidate is a group of consecutive runs whose largest run is at most `lambda`
/// times the size of the rest. With at most `max_runs` runs, the policy merges the longest
/// candidate; with more, the candidate with the least mean run size.
class ExploringPolicy final : public StackPolicy {
 public:
  ExploringPolicy(std::uint64_t limit, GroupLimits group, Ratio lambda)
      : StackPolicy(limit), group_(group), lambda_(lambda) {}

  std::string spec() const override {
    return fmt::format("exploring:k={},c={},d={},lambda={}", max_runs(), group_.least, group_.most,
                       lambda_.text());
  }

 private:
  struct Candidate {
    std::span<const Run> runs;
    std::uint64_t size = 0;
  };

  static bool is_better(const Candidate& a, const Candidate& b, bool too_many) {
    if (b.runs.empty()) return true;
    if (too_many) return a.size * b.runs.size() < b.size * a.runs.size();
    return a.runs.size() != b.runs.size() ? a.runs.size() > b.runs.size() : a.size < b.size;
  }

  std::span<const Run> choose(std::span<const Run> runs) const override {
    const bool too_many = runs.size() > max_runs();
    Candidate best;
    Candidate smallest;  // The fallback: the smallest group of `c` runs, ignoring `lambda`.
    for (std::size_t first = 0; first < runs.size(); ++first) {
      Candidate candidate;
      std::uint64_t largest = 0;
      for (std::size_t count = 1; count <= std::min(group_.most, runs.size() - first); ++count) {
        candidate.runs = runs.subspan(first, count);
        candidate.size += candidate.runs.back().size();
        largest = std::max(largest, candidate.runs.back().size());
        if (count == group_.least && is_better(candidate, smallest, true)) smallest = candidate;
        const bool is_even =
            count >= group_.least && lambda_.times(candidate.size - largest) >= largest;
        if (is_even && is_better(candidate, best, too_many)) best = candidate;
      }
    }
    return best.runs.empty() && too_many ? smallest.runs : best.runs;
  }

  GroupLimits group_;
  Ratio lambda_;
};

}  // namespace

std::unique_ptr<MergePolicy> make_exploring(PolicySpec& spec) {
  const std::uint64_t max_runs = spec.integer("k", 8, 1, max_policy_runs);
  const GroupLimits group = spec.group_limits(2, 10);
  if (group.least > max_runs + 1)
    spec.reject("c must be at most k + 1, or k runs could not be kept to");
  return std::make_unique<ExploringPolicy>(max_runs, group, spec.ratio("lambda", "1.2"));
}

}  // namespace varve::core
