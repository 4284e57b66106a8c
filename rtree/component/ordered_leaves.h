#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "rtree/component/packed_tree.h"

namespace varve::rtree {

/// Walks the leaves of a packed tree in the order of their entries. The tree must outlive it.
class OrderedLeaves {
 public:
  struct Found {
    std::uint32_t address;
    std::uint32_t entries;
  };

  explicit OrderedLeaves(const PackedTree& tree)
      : tree_(&tree), pending_{{tree.root(), tree.height(), 0}} {}

  /// Skips each child for which `enters(node, slot)` is false.
  template <class Enters>
  std::optional<Found> next(const Enters& enters) {
    while (!pending_.empty()) {
      const auto [address, height, count] = pending_.back();
      pending_.pop_back();
      ++visited_;
      if (height == 0) return Found{address, std::min<std::uint32_t>(count, leaf_capacity)};
      const InnerNode& node = tree_->node(address);
      for (std::size_t slot = fanout; slot-- > 0;) {
        if (node.count[slot] > 0 && enters(node, slot))
          pending_.push_back({node.child[slot], height - 1, node.count[slot]});
      }
    }
    return std::nullopt;
  }

  /// The inner nodes and leaves so far.
  std::uint64_t visited() const { return visited_; }

 private:
  struct Subtree {
    std::uint32_t address;
    std::uint32_t height;
    std::uint32_t count;
  };

  const PackedTree* tree_;
  std::vector<Subtree> pending_;  // A stack: the next subtree is at the back.
  std::uint64_t visited_ = 0;
};

}  // namespace varve::rtree
