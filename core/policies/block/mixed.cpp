#include <fmt/format.h>

#include "core/policies/block/block_policy.h"
#include "core/policies/block/threshold_tuner.h"
#include "core/policies/registry.h"

namespace varve::core {
namespace {

/// Merges an overfull level whole while the next level is below its threshold, and otherwise acts
/// like `ChooseBestPolicy`. A full merge costs more, but leaves a level empty and so cheap to merge
/// into for a while.
class MixedPolicy final : public BlockPolicy {
 public:
  explicit MixedPolicy(PolicySpec& spec) : BlockPolicy(spec, true) {
    given_.thresholds = spec.shares("tau");
    constexpr std::uint64_t absent = 2;
    if (const std::uint64_t beta = spec.integer("beta", absent, 0, 1); beta != absent)
      given_.is_bottom_full = beta == 1;
  }

  std::string spec() const override {
    std::string text = BlockPolicy::spec();
    for (const Ratio& threshold : given_.thresholds)
      text += (&threshold == given_.thresholds.data() ? ",tau=" : "/") + threshold.text();
    return given_.is_bottom_full ? fmt::format("{},beta={:d}", text, *given_.is_bottom_full) : text;
  }

  std::string choices(const TreeShape& tree) const override {
    return ThresholdTuner(tree, given_).summary();
  }

 private:
  Merge choose_merge(const TreeShape& tree, const Run& level) const override {
    ThresholdTuner tuner(tree, given_);
    tuner.observe(tree, level.level, delta());
    const std::uint32_t next = level.level + 1;
    const Ratio threshold = tuner.threshold(next);
    const bool is_full = threshold.thousandths == Ratio::one ||
                         threshold.times(capacity(tree, next)) > size_of(tree.level(next));
    Merge merge = merge_down(tree, level, is_full ? level.components : best_window(tree, level));
    merge.notes = tuner.notes();
    return merge;
  }

  ThresholdTuner::Given given_;
};

}  // namespace

std::unique_ptr<MergePolicy> make_mixed(PolicySpec& spec) {
  return std::make_unique<MixedPolicy>(spec);
}

}  // namespace varve::core
