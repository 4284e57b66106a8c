#pragma once

#include "core/btree/btree_kind.h"

namespace varve::core {

/// At most one part in this many of a level's blocks may be room that further entries could fill.
inline constexpr std::uint64_t max_waste_share = 5;

/// Carries out a merge of the form `blocks`. If it may reuse blocks, it takes over unchanged those
/// that no other input has a key in, as long as the output stays within two limits: that above, and
/// that no two neighbours would fit in one block. From Thonangi and Yang, "On Log-Structured Merge
/// for Solid-State Drives".
void merge_blocks(const MergeInput& input, const BTreeTraits& traits, ComponentSink& sink);

}  // namespace varve::core
