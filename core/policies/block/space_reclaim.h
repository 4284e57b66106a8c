#pragma once

#include <optional>

#include "core/tree/tree_shape.h"

namespace varve::core {

/// Returns the next merge that reclaims space in a tree under a block policy, or `nullopt` if the
/// tree is within three limits:
/// - no two adjacent blocks would fit in one;
/// - a level wastes at most 1/`max_waste_share` of its space, plus one block;
/// - at most half of the blocks in the tree's files are dead.
///
/// These merges terminate: none adds a block, joining neighbours removes a block, and a level that
/// has been rewritten is within all three limits.
std::optional<Merge> next_space_reclaim(const TreeShape& tree);

}  // namespace varve::core
