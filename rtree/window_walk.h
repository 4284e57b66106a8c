#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "rtree/node_tests.h"
#include "rtree/packed_tree.h"
#include "rtree/window.h"

namespace varve::rtree {

/// The entries of one leaf whose box meets a window. Bit i is about slot i.
struct LeafMatch {
  Leaf leaf;
  std::uint32_t certain = 0;    ///< Their geometry meets it too.
  std::uint32_t uncertain = 0;  ///< Only their geometry can tell.
};

template <class Visit>
void for_each_slot(std::uint32_t slots, Visit&& visit) {
  for (; slots != 0; slots &= slots - 1) visit(static_cast<std::size_t>(std::countr_zero(slots)));
}

enum class Goal {
  list,   ///< Report every entry.
  count,  ///< Report the uncertain entries, and only count the others, by whole subtrees if it can.
};

/// Finds the entries of some trees that meet a window, each once, one leaf at a time.
/// Whether an entry is certain depends on its box alone, wherever it is stored.
class WindowWalk {
 public:
  /// The trees and the window must outlive the walk.
  WindowWalk(std::span<const PackedTree* const> trees, const Window& window, Goal goal);

  /// Valid until the next call; null at the end.
  LeafMatch* next();

  std::uint64_t counted() const { return counted_; }

 private:
  struct Subtree {
    std::uint32_t address;
    std::uint32_t count;
    std::uint16_t height;
    bool covered;
  };

  bool start_next_tree();
  void descend(const Subtree& subtree);
  bool match_leaf(const Subtree& subtree);

  std::span<const PackedTree* const> trees_;
  std::span<const Box> parts_;
  Goal goal_;
  NodeTests tests_;

  std::size_t next_tree_ = 0;
  std::size_t part_ = 0;
  const PackedTree* tree_ = nullptr;
  FloatWindow float_part_;

  std::array<Subtree, max_height * fanout> pending_;
  std::size_t depth_ = 0;

  LeafMatch match_;
  std::uint64_t counted_ = 0;
};

}  // namespace varve::rtree
