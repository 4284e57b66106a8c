#pragma once

#include <memory>
#include <string_view>

#include "core/policies/merge_policy.h"
#include "core/policies/policy_spec.h"

namespace varve::core {

/// Makes a policy from `name` or `name:key=value,...`. An error lists the valid choices.
std::shared_ptr<const MergePolicy> make_policy(std::string_view text);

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

}  // namespace varve::core
