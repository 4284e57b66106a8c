#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/btree/btree_component.h"

// A run of a B+-tree as a row of blocks, known by their metadata alone.

namespace varve::core {

/// Consecutive blocks of a run, counted across its components.
Components blocks_in(const Components& run, BlockRange range);

/// The blocks that hold a key from the first to the last of `others`, or lie around those.
Components blocks_meeting(const Components& run, const Components& others);

std::uint64_t count_blocks(const Components& run);

/// The first key of each block, and then the last key of all. The run must outlive the result.
std::vector<Key> fences_of(const Components& run);

/// Of all stretches of `length` blocks, the start of the first that overlaps the fewest blocks of
/// another run. One pass over the fences of both.
std::uint64_t least_overlapping(std::span<const Key> fences, std::uint64_t length,
                                std::span<const Key> others);

}  // namespace varve::core
