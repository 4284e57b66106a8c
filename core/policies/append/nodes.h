#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/tree/tree_shape.h"

namespace varve::core {

/// A node of an append tree: components of one level that are chained by overlaps. Each of the
/// level's runs gives it at most one sorted sequence, so nothing but the runs need be kept.
struct Node {
  std::vector<Components> sequences;  ///< Newest first.
  Key first;
  Key last;
  std::uint64_t size = 0;
};

/// In key order. The runs must outlive them.
std::vector<Node> nodes_of(std::span<const Run> level);

/// Those with a key from `first` to `last`.
std::span<const Node> nodes_meeting(std::span<const Node> nodes, const Key& first, const Key& last);

}  // namespace varve::core
