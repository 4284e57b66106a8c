#include <fmt/core.h>

#include <algorithm>

#include "core/policies/registry.h"
#include "core/policies/schedule.h"

namespace varve::core {
namespace {

/// Keeps at most `max_runs` runs with close to the least writing that this allows, and fewer runs
/// while the tree is young. From Mao et al., "Experimental Evaluation of Bounded-Depth LSM Merge
/// Policies".
///
/// Flushes fall into epochs. Epoch m lasts C(m + min(m, k) - 1, m) flushes, starts by merging
/// everything, and then uses up to min(m, k) - 1 further runs.
class BinomialPolicy final : public MergePolicy {
 public:
  explicit BinomialPolicy(std::uint64_t max_runs) : max_runs_(max_runs) {}

  std::string spec() const override { return fmt::format("binomial:k={}", max_runs_); }

  std::optional<Merge> next_merge(const TreeShape& tree, const Merging& merging) const override {
    return follow(plan, max_runs_, tree, merging);
  }

  bool is_crowded(const TreeShape& tree) const override {
    return tree.runs.size() >= 2 * max_runs_;
  }

 private:
  static Schedule plan(std::uint64_t flushes, std::uint64_t max_runs) {
    if (max_runs == 1) return {flushes};
    const auto length = [&](std::uint64_t epoch) {
      return choose(epoch + std::min(epoch, max_runs) - 1, epoch);
    };
    std::uint64_t epoch = 1;
    std::uint64_t before = 0;
    while (length(epoch) < flushes - before) before += length(epoch++);
    Schedule runs = binomial_terms(flushes - before - 1, std::min(epoch, max_runs) - 1);
    runs.insert(runs.begin(), before + 1);
    return runs;
  }

  std::uint64_t max_runs_;
};

}  // namespace

std::unique_ptr<MergePolicy> make_binomial(PolicySpec& spec) {
  return std::make_unique<BinomialPolicy>(spec.integer("k", 8, 1, max_policy_runs));
}

}  // namespace varve::core
