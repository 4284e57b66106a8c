#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "core/policies/policy_spec.h"
#include "core/tree/merge_policy.h"

// A merge policy looks at a `TreeShape` and returns the next `Merge`; the engine carries the merge
// out. `make_policy` parses a `PolicySpec`, finds its name in the table in registry.cpp, and calls
// that policy's factory. The policies are in stack/, leveled/, block/ and append/.
//
// To add a policy:
// 1. Write a .cpp file in one of those folders, with a class derived from `MergePolicy`
//    (core/tree/merge_policy.h), `StackPolicy` or `BlockPolicy`. stack/constant.cpp is a short
//    example. The class must keep no state between calls. Its `spec()` is saved in the manifest, so
//    `make_policy` must rebuild the same policy from that text.
// 2. In the same file, define the factory `make_NAME(PolicySpec&)`. It must read every parameter
//    that the policy accepts, since `make_policy` rejects any key that was not read.
// 3. Declare the factory below.
// 4. Add a `Registration` with the policy's name to `registry` in registry.cpp.
// 5. Add the file to core/CMakeLists.txt.
// 6. Describe the policy in docs/research/merge-policies.md, and test it in tests/core/policies/.
//
// The command line takes its list of policies from `policy_names`, and needs no change.

namespace varve::core {

/// Makes a policy from `name` or `name:key=value,...`. Throws `invalid_argument`, listing the valid
/// choices, for an unknown name or key or a bad value. `memory` is the store's memory budget, from
/// which a policy may derive parameters that its spec omits.
std::shared_ptr<const MergePolicy> make_policy(std::string_view text, std::uint64_t memory = 0);

std::vector<std::string_view> policy_names();

// Each factory is in the file named after its policy.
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
