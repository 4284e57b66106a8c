#include <fmt/core.h>

#include "core/policies/registry.h"
#include "core/policies/stack/stack_policy.h"

namespace varve::core {
namespace {

/// Once there are more than `max_runs` runs, merges as few of the newest runs as it can, such that
/// every remaining run is larger than all newer runs together.
class BigtablePolicy final : public StackPolicy {
 public:
  using StackPolicy::StackPolicy;

  std::string spec() const override { return fmt::format("bigtable:k={}", max_runs()); }

 private:
  std::span<const Run> choose(std::span<const Run> runs) const override {
    if (runs.size() <= max_runs()) return {};
    std::size_t count = runs.size() - max_runs() + 1;
    std::uint64_t newer = 0;
    for (std::size_t i = 0; i < runs.size(); ++i) {
      if (i >= count && runs[i].size() <= newer) count = i + 1;
      newer += runs[i].size();
    }
    return runs.first(count);
  }
};

}  // namespace

std::unique_ptr<MergePolicy> make_bigtable(PolicySpec& spec) {
  return std::make_unique<BigtablePolicy>(spec.integer("k", 8, 1, max_policy_runs));
}

}  // namespace varve::core
