#pragma once

#include <memory>
#include <string_view>

#include "core/policies/merge_policy.h"
#include "core/policies/policy_spec.h"

namespace varve::core {

/// The most runs that a policy can be told to keep. A read visits every run.
inline constexpr std::uint64_t max_policy_runs = 1000;

/// Makes a policy from `name` or `name:key=value,...`. An error lists the valid choices.
std::shared_ptr<const MergePolicy> make_policy(std::string_view text);

// Each of these is in the file of its name.
std::unique_ptr<MergePolicy> make_binomial(PolicySpec& spec);

}  // namespace varve::core
