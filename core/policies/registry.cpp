#include "core/policies/registry.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <vector>

namespace varve::core {
namespace {

struct Registration {
  std::string_view name;
  std::unique_ptr<MergePolicy> (*make)(PolicySpec&);
};

constexpr std::array registry{
    Registration{"binomial", make_binomial},
    Registration{"min-latency", make_min_latency},
    Registration{"bigtable", make_bigtable},
    Registration{"exploring", make_exploring},
    Registration{"constant", make_constant},
    Registration{"tiered", make_tiered},
    Registration{"size-tiered", make_size_tiered},
    Registration{"concurrent", make_concurrent},
    Registration{"leveled", make_leveled},
    Registration{"none", make_none},
    Registration{"full", make_full},
    Registration{"round-robin", make_round_robin},
    Registration{"choose-best", make_choose_best},
    Registration{"mixed", make_mixed},
    Registration{"lsa", make_lsa},
    Registration{"iam", make_iam},

};

}  // namespace

std::vector<std::string_view> policy_names() {
  std::vector<std::string_view> names;
  names.reserve(registry.size());
  for (const Registration& registration : registry) names.push_back(registration.name);
  return names;
}

std::shared_ptr<const MergePolicy> make_policy(std::string_view text, std::uint64_t memory) {
  PolicySpec spec(text, memory);
  for (const auto& [name, make] : registry) {
    if (name != spec.name()) continue;
    std::shared_ptr<const MergePolicy> policy = make(spec);
    spec.require_all_taken();
    return policy;
  }
  spec.reject(
      fmt::format("there is no such policy; choose from: {}", fmt::join(policy_names(), ", ")));
}

}  // namespace varve::core
