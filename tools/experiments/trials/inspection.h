#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "varve/database.h"

// What the public API does not tell.

namespace varve::experiments {

enum class WhichTree : std::uint8_t { primary, index };

/// Cheap enough to ask between two writes, which `stats` is not.
std::size_t count_runs(const Database& database, WhichTree which);

/// By the primary's flushes and merges, ever.
std::uint64_t written_blocks(const Database& database);

/// The primary's size over that of its mean flush, from which its levels take their capacity.
double size_in_flushes(const Database& database);

/// Whether the primary's policy is still trying out its choices.
bool is_learning(const Database& database);

/// The boxes of the components of each run of `default`. None unless it is an R-tree.
std::vector<std::vector<Box>> component_boxes(const Database& database);

/// How many components a read of this id asks, if only their Bloom filter, before it has its
/// answer.
std::size_t components_probed(const Database& database, const Id& id);

std::size_t stored_size(const Geometry& geometry);

}  // namespace varve::experiments
