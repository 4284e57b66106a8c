#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "spatial/predicates/neighbourhood.h"

namespace varve::spatial {

/// Goes along one edge, through the *pieces* into which the edges of two geometries cut it, and
/// tells what each geometry is like on each piece. The *nodes* between pieces are ordered by exact
/// signs, and their coordinates are never computed. For one thread at a time.
class EdgeSweep {
 public:
  /// One geometry, on the present piece.
  struct State {
    EvenOdd left;  ///< Just left of the piece.
    EvenOdd right;
    int rings = 0;  ///< How many edges of rings run along the piece.
    int lines = 0;

    Part part() const {
      if (left.is_inside() && right.is_inside()) return Part::area_interior;
      if (rings > 0) return Part::boundary;
      return lines > 0 ? Part::lower_interior : Part::exterior;
    }
  };

  /// What one geometry has at an edge.
  struct Contacts {
    std::vector<Edge> edges;  ///< All that meet the edge.
    EvenOdd ray;              ///< The crossings of a ray from the edge's start.
  };

  struct Node {
    std::optional<Vertex> vertex;  ///< Set if an edge of either geometry ends here.
    std::array<bool, 2> has_line = {};
    bool has_ring = false;
  };

  /// Starts on the first piece of an edge that has some length.
  void start(const Edge& edge, const std::array<Contacts, 2>& contacts);

  const State& state_of(std::size_t geometry) const { return states_[geometry]; }

  /// Moves to the next piece, and returns the node before it; nothing on the last piece.
  std::optional<Node> advance();

  /// On the last piece, turns the rays of `contacts` into those from the edge's end.
  void move_rays_to_end(std::array<Contacts, 2>& contacts) const;

 private:
  /// A change to one geometry's state, strictly between the ends of the edge.
  struct Event {
    const Edge* edge;
    const Vertex* vertex;  // Where it happens; null where `edge` crosses with no vertex.
    std::size_t geometry;
    bool crosses_left;
    bool crosses_right;
    int overlap;  // 1 where `edge` starts to run along the swept edge, and -1 where it stops.
  };

  void add_events(const Edge& other, std::size_t geometry);
  void add_overlap(const Edge& other, std::size_t geometry);

  /// Grows along the edge. For vertices on the edge's line.
  double along(const Vertex& vertex) const;

  /// Negative if `a` comes first along the edge, and zero at one place.
  int compare(const Event& a, const Event& b) const;

  Edge edge_;
  std::array<State, 2> states_;
  std::vector<Event> events_;
  std::size_t next_event_ = 0;
};

}  // namespace varve::spatial
