#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/btree/btree_component.h"

// These functions treat a run of a B+-tree as a sequence of blocks, and work mostly from the
// blocks' metadata.

namespace varve::core {

/// Returns a range of a run's blocks, numbered across its components, as components or slices.
Components blocks_in(const Components& run, BlockRange range);

/// Returns the blocks of `run` that overlap the key range of `others`. If that range falls between
/// two blocks of one component, returns the block before it.
Components blocks_meeting(const Components& run, const Components& others);

std::uint64_t count_blocks(const Components& run);

/// The first key of each block, and then the last key of all. The run must outlive the result.
std::vector<Key> fences_of(const Components& run);

/// Returns the start of the window of `length` blocks that overlaps the fewest blocks of another
/// run; the first such window in a tie. Takes one pass over the fences of both runs.
std::uint64_t least_overlapping(std::span<const Key> fences, std::uint64_t length,
                                std::span<const Key> others);

}  // namespace varve::core
