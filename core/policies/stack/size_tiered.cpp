#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/policies/registry.h"

namespace varve::core {
namespace {

/// Tiering by measured sizes: finds the oldest run whose newer neighbours are together at least
/// `ratio` times its size, and merges it with as many of them as `d` allows. From Luo and Carey,
/// "On Performance Stability in LSM-based Storage Systems".
class SizeTieredPolicy final : public MergePolicy {
 public:
  SizeTieredPolicy(Ratio ratio, GroupLimits group, bool takes_least)
      : ratio_(ratio), group_(group), takes_least_(takes_least) {}

  std::string spec() const override {
    return fmt::format("size-tiered:ratio={},c={},d={}{}", ratio_.text(), group_.least, group_.most,
                       takes_least_ ? ",take=least" : "");
  }

  std::optional<Merge> next_merge(const TreeShape& tree,
                                  const MergingComponents& merging) const override {
    for (auto runs = merging.free_newest(tree.runs); runs.size() >= group_.least;
         runs = runs.first(runs.size() - 1)) {
      const std::span<const Run> group = runs.last(std::min(group_.most, runs.size()));
      const std::uint64_t oldest = group.back().size();
      if (ratio_.times(oldest) <= size_of(group) - oldest)
        return Merge::of_runs(takes_least_ ? group.last(group_.least) : group);
    }
    return std::nullopt;
  }

  bool is_crowded(const TreeShape& tree) const override {
    return tree.runs.size() >= std::max<std::uint64_t>(50, 2 * group_.most);
  }

 private:
  Ratio ratio_;
  GroupLimits group_;
  // Merge only `c` runs at a time. Otherwise a backlog makes merges larger and so cheaper, which
  // flatters a benchmark.
  bool takes_least_;
};

}  // namespace

std::unique_ptr<MergePolicy> make_size_tiered(PolicySpec& spec) {
  const Ratio ratio = spec.ratio("ratio", "1.2");
  const GroupLimits group = spec.group_limits(2, 10);
  if (ratio.times(1) > group.most - 1)
    spec.reject("ratio must be at most d - 1, or equal runs would never merge");
  constexpr std::array<std::string_view, 2> amounts = {"most", "least"};
  return std::make_unique<SizeTieredPolicy>(ratio, group, spec.choice("take", amounts) == 1);
}

}  // namespace varve::core
