#include <fmt/core.h>

#include <algorithm>

#include "core/policies/registry.h"

namespace varve::core {
namespace {

/// AsterixDB's policy. After a flush it merges the longest group of newest runs whose oldest run is
/// at most `lambda` times the size of the rest. It considers only runs that are newer than every
/// run being merged.
class ConcurrentPolicy final : public MergePolicy {
 public:
  ConcurrentPolicy(std::uint64_t max_runs, GroupLimits group, Ratio lambda)
      : max_runs_(max_runs), group_(group), lambda_(lambda) {}

  std::string spec() const override {
    return fmt::format("concurrent:k={},c={},d={},lambda={}", max_runs_, group_.least, group_.most,
                       lambda_.text());
  }

  std::optional<Merge> next_merge(const TreeShape& tree,
                                  const MergingComponents& merging) const override {
    const std::span<const Run> runs = merging.free_newest(tree.runs);
    if (runs.size() < group_.least) return std::nullopt;
    // Every merge takes the newest run, so if that run is still a single flush, no merge has
    // followed the flush yet.
    if (runs.front().flushes() == 1) {
      for (auto group = runs.first(std::min(group_.most, runs.size()));
           group.size() >= group_.least; group = group.first(group.size() - 1)) {
        const std::uint64_t oldest = group.back().size();
        if (lambda_.times(size_of(group) - oldest) >= oldest) return Merge::of_runs(group);
      }
    }
    if (tree.runs.size() < max_runs_) return std::nullopt;
    // Far more than k runs can only have been left by another policy. Merge the excess at once,
    // since taking c runs at a time would rewrite them over and over.
    const std::size_t excess = merging.empty() ? runs.size() - max_runs_ + 2 : 0;
    return Merge::of_runs(runs.first(std::max(group_.least, excess)));
  }

  bool is_crowded(const TreeShape& tree) const override {
    return tree.runs.size() >= 2 * max_runs_;
  }

 private:
  std::uint64_t max_runs_;
  GroupLimits group_;
  Ratio lambda_;
};

}  // namespace

std::unique_ptr<MergePolicy> make_concurrent(PolicySpec& spec) {
  const std::uint64_t max_runs = spec.integer("k", 30, 2, max_policy_runs);
  const GroupLimits group = spec.group_limits(3, 10);
  if (group.least > max_runs) spec.reject("c must be at most k, or k runs could not be kept to");
  return std::make_unique<ConcurrentPolicy>(max_runs, group, spec.ratio("lambda", "1.2"));
}

}  // namespace varve::core
