#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "spatial/geometry/edge.h"
#include "spatial/geometry/geometry_codec.h"

namespace varve::spatial {

/// An encoded geometry, with the edge tree that is stored beside it, if there is one.
struct EncodedShape {
  std::string_view geometry;
  std::string_view edge_tree = {};
};

/// The edge tree of a geometry, as docs/format.md describes it; empty if the geometry has too few
/// points to need one. Equal geometries give equal bytes.
std::string build_edge_tree(std::string_view geometry);

/// The bounding box; nothing if there are no points. With an edge tree it reads no point.
std::optional<Box> bounds_of(const EncodedShape& shape);

/// Finds the edges of an encoded geometry by place, and decodes few others.
///
/// The points are cut into *runs* of 32, in their order. The tree has a box for each run, one for
/// each 8 of those, and so on up to the root. For each run it also has the state of an `EdgeReader`
/// at its start. Neighbours on a line or a ring are near one another, so the boxes are small.
///
/// A small geometry is one run. A large one that comes without a tree gets one in memory, at the
/// cost of decoding it once. Otherwise this object holds at most 8 decoded runs. For one thread at
/// a time. A visitor must not search the tree that calls it.
class EdgeTree {
 public:
  /// A box of the tree. Those of level 0 are runs.
  struct Node {
    std::uint32_t level = 0;
    std::uint32_t position = 0;
  };

  EdgeTree() = default;
  explicit EdgeTree(const EncodedShape& shape) { reset(shape); }
  EdgeTree(const EdgeTree&) = delete;
  EdgeTree& operator=(const EdgeTree&) = delete;

  /// Turns to another geometry, whose bytes must outlive its use. Throws `corrupt` if the stored
  /// tree is cut short.
  void reset(const EncodedShape& shape);

  std::string_view geometry() const { return geometry_; }

  /// `no_box` if the geometry is empty.
  const Box& bounds() const { return bounds_; }
  bool is_empty() const { return bounds_.west > bounds_.east; }

  /// False if the geometry's type rules out polygons.
  bool may_have_area() const { return may_have_area_; }

  Node root() const { return {levels_ - 1, 0}; }
  Box box_of(Node node) const;

  /// The positions, on the level below, of the children of a node that is no run.
  std::pair<std::uint32_t, std::uint32_t> children_of(Node node) const {
    const std::uint32_t first = node.position * fanout;
    return {first, std::min(first + fanout, level_sizes_[node.level - 1])};
  }

  /// Valid until the edges of another run are asked for.
  std::span<const Edge> edges_of_run(std::uint32_t run);

  /// Calls `visit` for each run whose box `is_wanted`, in order, until it returns true. Returns
  /// whether it did.
  template <class IsWanted, class Visit>
  bool any_run(const IsWanted& is_wanted, const Visit& visit) const {
    return is_wanted(bounds_) && any_run_below(root(), is_wanted, visit);
  }

  /// The same for each edge that meets `place`, which is a `Box` or an `Edge`.
  template <class Place, class Visit>
  bool any_edge_meeting(const Place& place, const Visit& visit) {
    return any_run([&](const Box& box) { return meets(place, box); },
                   [&](std::uint32_t run) {
                     return std::ranges::any_of(edges_of_run(run), [&](const Edge& edge) {
                       return edge.meets(place) && visit(edge);
                     });
                   });
  }

  /// Sets `crossings` to those of the ray that `Edge::crosses_ray_from` describes.
  void cast_ray(const Vertex& start, EvenOdd& crossings);

  /// Exact, by the even-odd rule. The box may have infinite sides.
  Location locate(const Box& box);

  static constexpr std::uint32_t fanout = 8;

 private:
  static constexpr std::size_t max_levels = 11;  // Enough for 2^32 points.
  static constexpr std::uint32_t cached_runs = 8;
  static constexpr std::uint32_t no_run = UINT32_MAX;

  struct DecodedRun {
    std::uint32_t run = no_run;
    std::vector<Edge> edges;
  };

  static bool meets(const Box& place, const Box& box) { return rtree::meet(place, box); }
  static bool meets(const Edge& place, const Box& box) { return place.meets(box); }

  template <class IsWanted, class Visit>
  bool any_run_below(Node node, const IsWanted& is_wanted, const Visit& visit) const {
    if (node.level == 0) return visit(node.position);
    for (auto [child, end] = children_of(node); child < end; ++child) {
      const Node below{node.level - 1, child};
      if (is_wanted(box_of(below)) && any_run_below(below, is_wanted, visit)) return true;
    }
    return false;
  }

  void read_tree(std::string_view tree);
  EdgeReader reader_at(std::uint32_t run) const;
  void cast_ray_through(Node node, const Vertex& start, EvenOdd& crossings);
  bool cast_ray_past(Node node, const Vertex& start, EvenOdd& crossings) const;

  std::string_view geometry_;
  Box bounds_ = rtree::no_box;
  bool may_have_area_ = false;

  std::uint32_t levels_ = 1;
  std::array<std::uint32_t, max_levels> level_sizes_{};
  std::array<const char*, max_levels> level_boxes_{};
  std::string_view state_offsets_;
  std::string_view states_;
  std::string own_tree_;

  std::array<DecodedRun, cached_runs> decoded_;  // Run n is in place n % cached_runs.
  EvenOdd crossings_;                            // Kept for its memory.
};

}  // namespace varve::spatial
