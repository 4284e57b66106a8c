#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "datasets/osm/updates/records.h"
#include "spatial/write/side_trees.h"

// Lookups in the side trees of an updatable store. Every list of ids, given or returned, is sorted
// and has no duplicates.

namespace varve::datasets {

using ObjectIds = std::span<const std::int64_t>;

/// Whether the store knows any object, even a deleted one.
bool has_objects(const spatial::SideView& sides);

/// The records of those of the nodes that the store knows, deleted ones included.
std::vector<NodeRecord> stored_nodes(const spatial::SideView& sides, ObjectIds nodes);

/// The stored ways that have any of the nodes.
std::vector<std::int64_t> ways_of_nodes(const spatial::SideView& sides, ObjectIds nodes);

/// The stored relations that have any of the ways as a member.
std::vector<std::int64_t> relations_of_ways(const spatial::SideView& sides, ObjectIds ways);

}  // namespace varve::datasets
