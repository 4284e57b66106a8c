#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/policies/registry.h"

namespace varve::core {
namespace {

/// `width` runs of one tier become one run of the next. Few writes, and many runs.
class TieredPolicy final : public MergePolicy {
 public:
  explicit TieredPolicy(std::uint64_t width) : width_(width) {}

  std::string spec() const override { return fmt::format("tiered:b={}", width_); }

  /// Merges the oldest runs of a tier first, so that the runs left in the tier are the newest.
  std::optional<Merge> next_merge(const TreeShape& tree,
                                  const MergingComponents& merging) const override {
    const std::span<const Run> runs = tree.runs;
    std::uint64_t alike = 0;
    for (std::size_t i = runs.size(); i-- > 0;) {
      const std::uint32_t tier = tier_of(runs[i].flushes());
      // Another policy may have left small runs that are older than a larger run. The larger run
      // then counts towards their group.
      if (alike > 0 && tier < tier_of(runs[i + 1].flushes())) alike = 0;
      alike = merging.touches(runs[i]) ? 0 : alike + 1;
      if (alike < width_) continue;
      Merge merge = Merge::of_runs(runs.subspan(i, width_));
      merge.level = tier_of(runs[i].last_flush - runs[i + width_ - 1].first_flush + 1);
      return merge;
    }
    return std::nullopt;
  }

  bool is_crowded(const TreeShape& tree) const override {
    return tree.runs.size() >= 2 * width_ * (tier_of(tree.flushes) + 1);
  }

  bool has_crowded_level(const TreeShape& tree) const override {
    std::map<std::uint32_t, std::uint64_t> runs_of_tier;
    return std::ranges::any_of(tree.runs, [&](const Run& run) {
      return ++runs_of_tier[tier_of(run.flushes())] >= 2 * width_;
    });
  }

 private:
  /// A run's tier follows from its number of flushes, which is known whichever policy made the run.
  std::uint32_t tier_of(std::uint64_t flushes) const {
    std::uint32_t tier = 0;
    for (; flushes >= width_; flushes /= width_) ++tier;
    return tier;
  }

  std::uint64_t width_;
};

}  // namespace

std::unique_ptr<MergePolicy> make_tiered(PolicySpec& spec) {
  return std::make_unique<TieredPolicy>(spec.integer("b", 4, 2, max_policy_runs));
}

}  // namespace varve::core
