#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "spatial/geometry/edge_grid.h"
#include "spatial/geometry/geos.h"

namespace varve::spatial {

/// The edges of a shape, under a tree of their boxes. Consecutive edges lie close together, so
/// nothing is sorted. For one thread at a time.
///
/// A GEOS prepared geometry could tell the same, but only of a box that is made a geometry first,
/// at many times the cost; and a search asks for each node and entry along the shape's edge.
class EdgeIndex {
 public:
  /// Both must outlive the index. The shape need not be valid.
  EdgeIndex(const Outline& outline, Geos& geos);

  std::span<const Edge> edges() const { return edges_; }

  /// `no_box` if the shape is empty.
  const Box& bounds() const { return levels_.back().front(); }

  /// Makes `locate` several times as fast, at the cost of some hundred calls of it.
  void make_grid() { grid_ = EdgeGrid::of(edges_, bounds()); }

  /// Exact. A place is inside a polygon if an odd number of that polygon's rings go round it.
  Location locate(const Box& box) const;

 private:
  static constexpr std::size_t fanout = 8;

  void add_path(std::span<const Point> points, std::uint32_t polygon);

  /// Offers the edges whose box meets this one, in order, until `visit` returns true.
  template <class Visit>
  bool any_edge(const Box& box, std::size_t level, std::size_t node, const Visit& visit) const;

  /// The same for those that a ray from this place to the east may meet.
  template <class Visit>
  void any_edge_east_of(double x, double y, const Visit& visit) const;

  bool meets(const Edge& edge, const Box& box) const;
  Location locate_place(double x, double y) const;
  int side(const Edge& edge, double x, double y) const;

  Geos& geos_;
  std::vector<Edge> edges_;
  std::vector<std::vector<Box>> levels_;  // From one box for each edge up to one for all.
  std::optional<EdgeGrid> grid_;
};

}  // namespace varve::spatial
