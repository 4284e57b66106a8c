#pragma once

#include <cstddef>
#include <cstdint>

namespace varve::core {

/// A leaf is closed before it would pass this size. One large entry makes a larger leaf.
inline constexpr std::size_t btree_leaf_size = 4096;

/// The most children that an inner node has.
inline constexpr std::size_t btree_fanout = 64;

struct LeafHeader {
  std::uint64_t first_head = 0;
  std::uint32_t cell_bytes = 0;
  std::uint16_t count = 0;
  /// The width of a step, which is a head's distance from `first_head`: 2, 4, 6 or 8 bytes.
  std::uint16_t step_bytes = 0;

  /// The size of the leaf, without its padding.
  std::uint64_t bytes() const {
    return sizeof(LeafHeader) + count * (step_bytes + sizeof(std::uint16_t)) + cell_bytes;
  }

  /// Whether a writer could have produced this header. Every cell has at least one byte, and only a
  /// leaf with a single entry may exceed `btree_leaf_size`.
  bool is_possible() const {
    return count > 0 && cell_bytes >= count && (count == 1 || bytes() <= btree_leaf_size) &&
           step_bytes % 2 == 0 && step_bytes >= 2 && step_bytes <= sizeof first_head;
  }

  std::uint64_t padded_bytes() const {
    return (bytes() + alignof(LeafHeader) - 1) / alignof(LeafHeader) * alignof(LeafHeader);
  }
};

/// Totals over a range of leaves. A file stores them as prefix sums: one before each leaf, and one
/// for the whole file.
struct LeafSums {
  std::uint64_t entries = 0;
  std::uint64_t size = 0;

  /// The bytes that more entries of the same mean size could fill, in leaves that were closed
  /// before they were full.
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
