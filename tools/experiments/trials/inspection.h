#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "varve/database.h"

// Reads details of the engine that experiments need and the public API does not expose.

namespace varve::experiments {

enum class WhichTree : std::uint8_t { primary, index };

/// Unlike `stats`, this is cheap enough to call between two writes.
std::size_t count_runs(const Database& database, WhichTree which);

/// The total blocks that the primary's flushes and merges have written.
std::uint64_t written_blocks(const Database& database);

/// The primary's size divided by its mean flush size, which is the unit of its levels' capacities.
double size_in_flushes(const Database& database);

/// Whether the primary's policy is still trying out its choices.
bool is_learning(const Database& database);

/// The bounds of each component of the `default` index, by run. Empty unless the index is an
/// R-tree.
std::vector<std::vector<Box>> component_boxes(const Database& database);

/// The bounds of the leaves that meet `view`, in the largest run of the `default` index. Empty
/// unless the index is an R-tree.
std::vector<Box> leaf_boxes(const Database& database, const Box& view);

/// How many boxes of nodes and entries a count tests against the query's shape. Nothing unless the
/// `default` index is an R-tree.
std::optional<std::uint64_t> shape_tests(const Database& database, const Query& query);

/// How many components a read of this id probes before it has its answer, counting Bloom filter
/// checks.
std::size_t components_probed(const Database& database, const Id& id);

std::size_t stored_size(const Geometry& geometry);

}  // namespace varve::experiments
