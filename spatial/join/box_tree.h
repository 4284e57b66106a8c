#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "varve/box.h"

namespace varve::spatial {

/// A packed R-tree in memory: boxes in the order of a Hilbert curve, a box around each 8 of those,
/// and so on up to the root. Safe to search from several threads.
class BoxTree {
 public:
  static constexpr std::uint32_t fanout = 8;

  /// Those of level 0 are the given boxes.
  struct Node {
    std::uint32_t level = 0;
    std::uint32_t position = 0;
  };

  /// Leaves out each box that is `rtree::no_box`.
  explicit BoxTree(std::span<const Box> boxes);

  bool empty() const { return order_.empty(); }

  Node root() const { return {static_cast<std::uint32_t>(levels_.size() - 1), 0}; }
  const Box& box_of(Node node) const { return levels_[node.level][node.position]; }
  std::uint32_t nodes_on(std::uint32_t level) const {
    return static_cast<std::uint32_t>(levels_[level].size());
  }

  /// The node must not be of level 0.
  template <class Visit>
  void for_each_child(Node node, const Visit& visit) const {
    const std::uint32_t end = std::min((node.position + 1) * fanout, nodes_on(node.level - 1));
    for (std::uint32_t child = node.position * fanout; child < end; ++child)
      visit(Node{node.level - 1, child});
  }

  /// The positions, among the given boxes, of those below a node.
  std::span<const std::uint32_t> items_of(Node node) const {
    const std::size_t most = std::size_t{1} << (bits_per_level * node.level);
    const std::size_t first = node.position * most;
    return std::span(order_).subspan(first, std::min(most, order_.size() - first));
  }

 private:
  static constexpr std::uint32_t bits_per_level = 3;
  static_assert(fanout == 1 << bits_per_level);

  std::vector<std::uint32_t> order_;
  std::vector<std::vector<Box>> levels_;
};

}  // namespace varve::spatial
