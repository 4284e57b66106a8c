#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/tree/tree_shape.h"

namespace varve::core {

/// A node of an append tree: a group of components in one level that are connected by overlapping
/// key ranges. Each run of the level contributes at most one sorted sequence, so nodes can be
/// derived from the runs and need not be stored.
struct Node {
  std::vector<Components> sequences;  ///< Newest first.
  Key first;
  Key last;
  std::uint64_t size = 0;
};

/// Returns the nodes of a level in key order. The runs must outlive the result.
std::vector<Node> nodes_of(std::span<const Run> level);

/// Returns the nodes whose key range overlaps [`first`, `last`].
std::span<const Node> nodes_meeting(std::span<const Node> nodes, const Key& first, const Key& last);

}  // namespace varve::core
