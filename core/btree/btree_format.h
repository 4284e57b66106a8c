#pragma once

#include <cstddef>
#include <cstdint>

namespace varve::core {

/// A leaf is closed before it would pass this size. One large entry makes a larger leaf.
inline constexpr std::size_t btree_leaf_size = 4096;

/// The children of an inner node.
inline constexpr std::size_t btree_fanout = 64;

struct LeafHeader {
  std::uint64_t first_head = 0;
  std::uint32_t cell_bytes = 0;
  std::uint16_t count = 0;
  std::uint16_t step_bytes = 0;  ///< Of each head's distance from the first: 2, 4, 6 or 8.

  /// The size of the leaf, without its padding.
  std::uint64_t bytes() const {
    return sizeof(LeafHeader) + count * (step_bytes + sizeof(std::uint16_t)) + cell_bytes;
  }

  /// Every cell has a byte at least, and only a leaf of one entry may be larger than usual.
  bool is_possible() const {
    return count > 0 && cell_bytes >= count && (count == 1 || bytes() <= btree_leaf_size) &&
           step_bytes % 2 == 0 && step_bytes >= 2 && step_bytes <= sizeof first_head;
  }

  std::uint64_t padded_bytes() const {
    return (bytes() + alignof(LeafHeader) - 1) / alignof(LeafHeader) * alignof(LeafHeader);
  }
};

/// What some leaves hold together. A file has one of these for the leaves before each, and for all.
struct LeafSums {
  std::uint64_t entries = 0;
  std::uint64_t size = 0;

  /// In leaves that were closed before they were full, the room for more entries like their own.
  std::uint64_t waste = 0;
};

/// Ends a B+-tree component, and gives the offsets of its parts: see docs/format.md.
///
/// Inner nodes hold no pointers. The lowest level is the head of each leaf's first key, its fence;
/// each level above holds every `btree_fanout`th head of the one below.
struct BTreeFooter {
  std::uint64_t leaves = 0;
  std::uint64_t leaf_offsets = 0;
  std::uint64_t leaf_sums = 0;
  std::uint64_t inner_levels = 0;
  std::uint64_t fence_tail_offsets = 0;  ///< Zero if no fence has a tail.
  std::uint64_t fence_tails = 0;
  std::uint64_t filter = 0;
  std::uint64_t filter_blocks = 0;
};

}  // namespace varve::core
