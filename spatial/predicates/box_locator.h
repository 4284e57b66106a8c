#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "spatial/geometry/edge_tree.h"
#include "spatial/predicates/edge_grid.h"

namespace varve::spatial {

/// Answers as `EdgeTree::locate` does, several times as fast, for a shape that is asked about
/// thousands of boxes. It keeps every edge decoded, at about 100 bytes each, under a tree with a
/// box for each edge, and has a grid that places most points at once. For one thread at a time.
class BoxLocator {
 public:
  /// The shape must not be empty.
  explicit BoxLocator(EdgeTree& shape);

  Location locate(const Box& box);

 private:
  static constexpr std::size_t fanout = 8;

  const Box& bounds() const { return levels_.back().front(); }

  /// Offers the edges whose box meets this one, in order, until `visit` returns true.
  template <class Visit>
  bool any_edge(const Box& box, std::size_t level, std::size_t node, const Visit& visit) const;

  Location locate_vertex(const Vertex& vertex);

  std::vector<Edge> edges_;
  std::vector<std::vector<Box>> levels_;  // From one box for each edge up to one for all.
  std::optional<EdgeGrid> grid_;
  EvenOdd crossings_;  // Kept for its memory.
};

}  // namespace varve::spatial
