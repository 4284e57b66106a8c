#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "core/policies/policy_spec.h"
#include "core/tree/merge_policy.h"

namespace varve::core {

/// Makes a policy from `name` or `name:key=value,...`. An error lists the valid choices. `memory`
/// is the budget of the store, from which a policy may take what its spec leaves open.
std::shared_ptr<const MergePolicy> make_policy(std::string_view text, std::uint64_t memory = 0);

std::vector<std::string_view> policy_names();

// Each of these is in the file of its name.
std::unique_ptr<MergePolicy> make_binomial(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_min_latency(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_bigtable(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_exploring(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_constant(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_tiered(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_size_tiered(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_concurrent(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_leveled(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_none(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_full(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_round_robin(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_choose_best(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_mixed(PolicySpec& spec);

// Both are in lsa_iam.cpp.
std::unique_ptr<MergePolicy> make_lsa(PolicySpec& spec);
std::unique_ptr<MergePolicy> make_iam(PolicySpec& spec);

}  // namespace varve::core
