#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "varve/box.h"

// The nodes of a packed R-tree. They are columns, laid out alike on disk and in memory, and are
// searched where they lie. A slot that is not in use has NaN coordinates, which fail every test,
// unless the coordinates are scaled.

namespace varve::rtree {

inline constexpr std::size_t fanout = 16;
inline constexpr std::size_t leaf_capacity = 32;

/// Nodes start on a cache line.
inline constexpr std::size_t node_alignment = 64;

/// Enough for the 2^32 - 1 entries that a tree can hold.
inline constexpr std::uint32_t max_height = 7;

/// The boxes of the children, rounded outward, and how many entries lie below each.
struct InnerNode {
  std::array<float, fanout> west;
  std::array<float, fanout> south;
  std::array<float, fanout> east;
  std::array<float, fanout> north;
  std::array<std::uint32_t, fanout> count;
  /// For a leaf, its address. For an inner node, its position among the tree's inner nodes.
  std::array<std::uint32_t, fanout> child;

  Box box(std::size_t slot) const { return {west[slot], south[slot], east[slot], north[slot]}; }
};

static_assert(sizeof(InnerNode) % node_alignment == 0);

template <class T>
using Column = std::array<T, leaf_capacity>;

/// A leaf has the coordinate columns x and y for points, and otherwise west, south, east and north.
enum class LeafKind : std::uint8_t { points, boxes };

constexpr std::size_t coordinate_columns(LeafKind kind) { return kind == LeafKind::points ? 2 : 4; }

/// How the leaves of a component are laid out. In both forms the tails of the ids, if there are
/// any, come last.
enum class LeafForm : std::uint8_t {
  plain,    ///< Doubles, and then the heads of the ids. Used in memory and in format version 1.
  compact,  ///< A `CompactLeafHeader`, the heads, and the coordinates, each as narrow as it can be.
};

constexpr LeafForm leaf_form_in(std::uint32_t format_version) {
  return format_version == 1 ? LeafForm::plain : LeafForm::compact;
}

/// Heads are stored as their distances from the least. Coordinates are stored as *steps*, their
/// scaled distances from the leaf's south-west corner, if that gives them all back exactly. A
/// column of steps has the low two bytes of every step, and then the remaining bytes of every step,
/// so that vector code can widen each part with one instruction.
struct CompactLeafHeader {
  /// Below the greatest signed 32-bit number, so that a window's edge can lie beyond every step.
  static constexpr std::int64_t max_step = INT32_MAX - 1;

  std::uint64_t least_head = 0;
  std::array<std::int64_t, 2> origin = {};
  std::uint8_t size = 0;
  std::uint8_t head_bytes = 0;
  std::uint8_t step_bytes = sizeof(double);  ///< 2, 3 or 4; or 8 for doubles.
  std::uint8_t has_tails = 0;
  std::uint32_t unused = 0;

  bool is_possible() const {
    constexpr std::uint64_t max_origin = std::uint64_t{1} << 60;
    return size - 1U < leaf_capacity && head_bytes - 1U < sizeof least_head &&
           (step_bytes - 2U < 3 || step_bytes == sizeof(double)) &&
           ((static_cast<std::uint64_t>(origin[0]) + max_origin) |
            (static_cast<std::uint64_t>(origin[1]) + max_origin)) < 2 * max_origin;
  }
};

static_assert(sizeof(CompactLeafHeader) == leaf_capacity);

/// The offset in units of `node_alignment`, shifted left by one. The low bit says whether any id in
/// the leaf has a tail.
struct PlainLeafAddress {
  std::uint32_t bits = 0;

  static PlainLeafAddress of(std::uint64_t offset, bool has_tails) {
    return {static_cast<std::uint32_t>(offset / node_alignment << 1 | (has_tails ? 1 : 0))};
  }

  std::uint64_t offset() const { return std::uint64_t{bits >> 1} * node_alignment; }
  bool has_tails() const { return (bits & 1) != 0; }
};

/// The offset in units of a header's size.
struct CompactLeafAddress {
  std::uint32_t bits = 0;

  static CompactLeafAddress of(std::uint64_t offset) {
    return {static_cast<std::uint32_t>(offset / sizeof(CompactLeafHeader))};
  }

  std::uint64_t offset() const { return std::uint64_t{bits} * sizeof(CompactLeafHeader); }
};

inline constexpr std::uint64_t max_leaf_offset = (std::uint64_t{UINT32_MAX} >> 1) * node_alignment;

/// Describes one packed tree. Its inner nodes are contiguous, with the root last.
struct TreeRoot {
  Box bounds;
  std::uint64_t nodes_offset = 0;
  std::uint32_t nodes = 0;
  std::uint32_t height = 0;  ///< Levels of inner nodes: at least one, unless the tree is empty.
  std::uint64_t entries = 0;
};

/// A component is four packed trees, any of which may be empty: points and boxes, each positive and
/// negative. Points are separate so that their coordinates take half the space; negative entries
/// are separate so that data without updates pays nothing for them.
inline constexpr std::size_t trees_per_component = 4;

constexpr std::size_t tree_position(LeafKind kind, bool negative) {
  return (negative ? 2U : 0U) + (kind == LeafKind::boxes ? 1U : 0U);
}
constexpr LeafKind kind_of_tree(std::size_t position) {
  return position % 2 == 0 ? LeafKind::points : LeafKind::boxes;
}
constexpr bool tree_is_negative(std::size_t position) { return position >= 2; }

struct RTreeFooter {
  std::array<TreeRoot, trees_per_component> trees;
  Box first;  ///< The box of the first entry, whose rank orders the component within a level.
};

}  // namespace varve::rtree
