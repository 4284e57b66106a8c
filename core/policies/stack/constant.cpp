#include <fmt/core.h>

#include "core/policies/registry.h"
#include "core/policies/stack/stack_policy.h"

namespace varve::core {
namespace {

/// Merges everything once there are more than `max_runs` runs. Cheap reads, quadratic writes.
class ConstantPolicy final : public StackPolicy {
 public:
  using StackPolicy::StackPolicy;

  std::string spec() const override { return fmt::format("constant:k={}", max_runs()); }

 private:
  std::span<const Run> choose(std::span<const Run> runs) const override {
    return runs.size() > max_runs() ? runs : std::span<const Run>();
  }
};

}  // namespace

std::unique_ptr<MergePolicy> make_constant(PolicySpec& spec) {
  return std::make_unique<ConstantPolicy>(spec.integer("k", 8, 1, max_policy_runs));
}

}  // namespace varve::core
