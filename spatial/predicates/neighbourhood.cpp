#include "spatial/predicates/neighbourhood.h"

#include <algorithm>

namespace varve::spatial {
namespace {

/// Negative if `a` comes before `b` as seen from `centre`, turning anticlockwise from just north of
/// east; zero if they lie in one direction.
int compare_directions(const Vertex& centre, const Vertex& a, const Vertex& b) {
  const auto half_turns_to = [&](const Vertex& vertex) {
    return vertex.y > centre.y || (vertex.y == centre.y && vertex.x < centre.x) ? 0 : 1;
  };
  const int difference = half_turns_to(a) - half_turns_to(b);
  return difference != 0 ? difference : -side_of(centre, a, b);
}

}  // namespace

void cross_spokes(std::span<const Edge> edges, const Vertex& centre, const Vertex& toward,
                  Side side, EvenOdd& crossings) {
  for (const Edge& edge : edges) {
    if (edge.polygon == 0 || !edge.holds(centre)) continue;
    for (const Vertex& end : {edge.from, edge.to}) {
      if (end == centre) continue;
      const int order = compare_directions(centre, end, toward);
      if (order < 0 || (order == 0 && side == Side::left)) crossings.cross(edge.polygon);
    }
  }
}

Part VertexLocator::locate(EdgeTree& shape, const Vertex& vertex) {
  edges_.clear();
  shape.any_edge_meeting(box_of(vertex), [this](const Edge& edge) {
    edges_.push_back(edge);
    return false;
  });
  shape.cast_ray(vertex, ray_);
  if (std::ranges::any_of(edges_,
                          [](const Edge& edge) { return edge.polygon != 0 && !edge.is_point(); }))
    return is_inside_on_every_side(vertex) ? Part::area_interior : Part::boundary;
  if (ray_.is_inside()) return Part::area_interior;
  if (edges_.empty()) return Part::exterior;

  bool is_end = false;
  for (const Edge& edge : edges_) {
    if (edge.starts_line && edge.from == vertex) is_end = !is_end;
    if (edge.ends_line && edge.to == vertex) is_end = !is_end;
  }
  return is_end ? Part::boundary : Part::lower_interior;
}

/// Turns once around the vertex, from the sector that `ray_` is in.
bool VertexLocator::is_inside_on_every_side(const Vertex& vertex) {
  spokes_.clear();
  for (const Edge& edge : edges_) {
    for (const Vertex& end : {edge.from, edge.to}) {
      if (edge.polygon != 0 && end != vertex) spokes_.push_back({vertex, end, edge.polygon});
    }
  }
  const auto comes_before = [&](const Edge& a, const Edge& b) {
    return compare_directions(vertex, a.to, b.to) < 0;
  };
  std::ranges::sort(spokes_, comes_before);
  for (std::size_t i = 0; i < spokes_.size(); ++i) {
    const bool ends_sector = i == 0 || comes_before(spokes_[i - 1], spokes_[i]);
    if (ends_sector && !ray_.is_inside()) return false;
    ray_.cross(spokes_[i].polygon);
  }
  return true;
}

}  // namespace varve::spatial
