#pragma once

#include "core/btree/btree_kind.h"

namespace varve::core {

/// The waste limit: at most 1/`max_waste_share` of the space in a level's blocks may be room that
/// further entries could fill.
inline constexpr std::uint64_t max_waste_share = 5;

/// Carries out a merge of the form `blocks`. If `input.reuses` is not zero, an input block whose
/// key range holds no key of another input is reused instead of rewritten, as long as the output
/// keeps two limits: the waste limit, and that no two adjacent blocks would fit in one. From
/// Thonangi and Yang, "On Log-Structured Merge for Solid-State Drives".
void merge_blocks(const MergeInput& input, const BTreeTraits& traits, ComponentSink& sink);

}  // namespace varve::core
