#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "spatial/predicates/edge_sweep.h"
#include "varve/query.h"

// `Relate` decides a predicate between two geometries. It follows each edge with an `EdgeSweep`,
// which cuts it where other edges meet it, and neighbourhood.h says what lies around a vertex.
// `BoxLocator` and its `EdgeGrid` place the many boxes of an index search against one shape.

namespace varve::spatial {

/// Decides the predicates of the Simple Features standard between two geometries, exactly.
///
/// A geometry is the union of its points, its lines, its rings, and what each of its polygons
/// encloses by the even-odd rule. So it need not be valid, and the parts of a collection may
/// overlap. The edges of both geometries cut the plane into faces, each of which borders on some
/// piece of an edge. Going along the edges of one geometry and then of the other therefore sees
/// every face, piece and node. Only edges within the other's bounding box are visited, and the
/// walk ends as soon as the predicate is decided.
///
/// For one thread at a time. It keeps nothing between calls but memory.
class Relate {
 public:
  /// Whether `a` PREDICATE `b`, for any predicate but `envelope`. False if either is empty. The two
  /// must be different objects.
  bool holds(EdgeTree& a, Predicate predicate, EdgeTree& b);

 private:
  /// What the interiors of the two geometries have in common.
  enum class Common : std::uint8_t { nothing, points, more };

  /// The predicate as the facts that it needs. A fact that is not set does not matter.
  struct Goal {
    Common least_common = Common::nothing;
    Common most_common = Common::more;
    std::array<std::optional<bool>, 2> sticks_out = {};
  };

  /// What the walk has found so far. It never has to take a fact back.
  struct Facts {
    bool meet = false;
    Common common = Common::nothing;
    std::array<bool, 2> sticks_out = {};  ///< The geometry has a point that the other lacks.
  };

  std::optional<Goal> goal_of(Predicate predicate);
  bool is_refuted() const;
  bool is_met() const;
  bool is_decided() const;
  bool wants_common(Common common) const;

  // `own` is the geometry that the edge belongs to: 0 or 1.
  void walk(std::size_t own);
  void visit_point(std::size_t own, const Vertex& vertex);
  void visit_edge(std::size_t own, const Edge& edge);
  void gather_contacts(std::size_t geometry, const Edge& edge);
  void sweep(const Edge& edge);
  void note_piece();
  void note_vertex_of_lines(const Vertex& vertex);
  void note_common(Common common) { facts_.common = std::max(facts_.common, common); }

  std::array<EdgeTree*, 2> shapes_{};
  Goal goal_;
  Facts facts_;

  std::vector<Edge> run_;
  std::array<EdgeSweep::Contacts, 2> contacts_;
  std::array<std::optional<Vertex>, 2> ray_starts_;  // Of the rays in `contacts_`.
  EdgeSweep sweep_;
  VertexLocator locator_;
};

}  // namespace varve::spatial
