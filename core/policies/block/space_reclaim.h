#pragma once

#include <optional>

#include "core/tree/tree_shape.h"

namespace varve::core {

/// The next merge that a tree needs whose levels are each one run of block ranges, to be within its
/// limits: no two neighbouring blocks would fit in one; a level wastes at most `max_waste_share`,
/// and a block; and at most half of all the files' blocks are dead.
///
/// These merges end: none adds a block, joining neighbours takes one away, and a level that has
/// been rewritten is within all three limits.
std::optional<Merge> next_space_reclaim(const TreeShape& tree);

}  // namespace varve::core
