#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace varve::core {

/// A leaf is closed before it would pass this size. One large entry makes a larger leaf.
inline constexpr std::size_t btree_leaf_size = 4096;

/// The most children that an inner node has.
inline constexpr std::size_t btree_fanout = 64;

constexpr std::uint64_t padded_to_words(std::uint64_t bytes) { return (bytes + 7) / 8 * 8; }

struct LeafHeader {
  std::uint64_t first_head = 0;
  std::uint32_t cell_bytes = 0;
  std::uint16_t count = 0;
  /// The width of a step, which is a head's distance from `first_head`: 2, 4, 6 or 8 bytes.
  std::uint8_t step_bytes = 0;

  /// Zero unless the leaf is in a group. Neighbouring groups have different marks, so that a
  /// salvage can tell which dictionary a leaf needs.
  std::uint8_t group_mark = 0;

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

  std::uint64_t padded_bytes() const { return padded_to_words(bytes()); }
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

constexpr std::uint8_t mark_of_group(std::size_t number) {
  return static_cast<std::uint8_t>(number % 255 + 1);
}

/// Follows the last leaf of a group, and is followed by its dictionary and its summary, each padded
/// to a multiple of 8 bytes.
struct GroupTablesHeader {
  /// No leaf starts with these bytes: they have a count of zero.
  static constexpr std::array<char, 15> expected_magic = {"group tables"};

  std::array<char, 15> magic = expected_magic;
  std::uint8_t group_mark = 0;
  std::uint32_t dictionary_bytes = 0;
  std::uint32_t summary_bytes = 0;
};

/// One row of a file's list of groups.
struct GroupRecord {
  std::uint64_t leaves = 0;
  std::uint64_t entries = 0;
  std::uint64_t tables = 0;  ///< The offset of the `GroupTablesHeader`.
  std::uint32_t dictionary_bytes = 0;
  std::uint32_t summary_bytes = 0;
};

/// Stands before the footer from format version 2 on.
struct BTreeFooterExtension {
  std::uint64_t groups = 0;  ///< Zero if the leaves are in no groups.
  std::uint64_t group_records = 0;
  std::uint64_t is_compressed = 0;  ///< See leaf_compression.h.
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
