#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "rtree/entry/window.h"
#include "rtree/search/search.h"

namespace varve::rtree {

/// Finds the entries of some packed trees that meet a window, each once, one leaf at a time. With
/// `Goal::count`, certain matches are counted instead of returned, by whole subtrees where
/// possible.
class WindowWalk {
 public:
  /// The trees, the window and the region must outlive the walk.
  WindowWalk(std::span<const PackedTree* const> trees, const Window& window, Goal goal,
             Region* region = nullptr);

  /// Valid until the next call; null at the end.
  LeafMatch* next();

  std::uint64_t counted() const { return counted_; }
  const Visits& visits() const { return visits_; }

 private:
  struct Subtree {
    std::uint32_t address;
    std::uint32_t count;
    std::uint32_t height;
    bool covered;
  };

  struct FoundLeaf {
    const PackedTree* tree;
    std::uint32_t address;
    std::uint32_t count;
    std::uint32_t part;
    bool covered;
  };

  /// Leaves are located and prefetched this many ahead of being read, to hide cache misses.
  static constexpr std::size_t lookahead = 8;

  bool find_leaf();
  bool start_next_tree();
  void descend(Subtree subtree);
  bool match_leaf(const FoundLeaf& found);

  std::span<const PackedTree* const> trees_;
  const Window& window_;
  std::span<const Box> parts_;
  Goal goal_;
  Region* region_;
  NodeKernels kernels_;

  std::size_t next_tree_ = 0;
  std::uint32_t part_ = 0;
  const PackedTree* tree_ = nullptr;
  FloatWindow float_part_;

  std::array<Subtree, max_height * fanout> pending_;
  std::size_t depth_ = 0;

  std::array<FoundLeaf, lookahead> leaves_;  // A ring.
  std::size_t leaves_found_ = 0;
  std::size_t leaves_read_ = 0;

  LeafMatch match_;
  std::uint64_t counted_ = 0;
  Visits visits_;
};

}  // namespace varve::rtree
