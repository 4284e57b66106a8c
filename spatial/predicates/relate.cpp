#include "spatial/predicates/relate.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace varve::spatial {
namespace {

/// 2 if the geometry has a ring, 1 if it has a line, and otherwise 0. A ring or a line whose points
/// are all equal counts as a point.
int dimension_of(EdgeTree& shape) {
  const int highest = shape.may_have_area() ? 2 : 1;
  int dimension = 0;
  shape.any_edge_meeting(shape.bounds(), [&](const Edge& edge) {
    if (!edge.is_point()) dimension = std::max(dimension, edge.polygon != 0 ? 2 : 1);
    return dimension == highest;
  });
  return dimension;
}

bool has_length(EdgeTree& shape) {
  return shape.any_edge_meeting(shape.bounds(), [](const Edge& edge) { return !edge.is_point(); });
}

}  // namespace

bool Relate::holds(EdgeTree& a, Predicate predicate, EdgeTree& b) {
  assert(&a != &b && predicate != Predicate::envelope);
  if (!rtree::meet(a.bounds(), b.bounds())) return false;
  shapes_ = {&a, &b};
  const std::optional<Goal> goal = goal_of(predicate);
  if (!goal) return false;
  if (predicate == Predicate::equals && a.geometry() == b.geometry()) return true;
  goal_ = *goal;
  facts_ = {.sticks_out = {!rtree::covers(b.bounds(), a.bounds()),
                           !rtree::covers(a.bounds(), b.bounds())}};
  ray_starts_ = {};
  // The smaller geometry often decides with a few searches of the larger.
  const std::size_t smaller = a.geometry().size() <= b.geometry().size() ? 0 : 1;
  walk(smaller);
  if (!is_decided() && !has_length(*shapes_[smaller]) && has_length(*shapes_[1 - smaller])) {
    facts_.sticks_out[1 - smaller] = true;  // Points cover no edge, and have told all the rest.
  } else {
    walk(1 - smaller);
  }
  return is_met() && !is_refuted();
}

/// Nothing if the dimensions of the geometries rule the predicate out.
std::optional<Relate::Goal> Relate::goal_of(Predicate predicate) {
  constexpr std::nullopt_t any = std::nullopt;
  using enum Common;
  switch (predicate) {
    case Predicate::within:
      return Goal{points, more, {false, any}};
    case Predicate::contains:
      return Goal{points, more, {any, false}};
    case Predicate::covered_by:
      return Goal{nothing, more, {false, any}};
    case Predicate::covers:
      return Goal{nothing, more, {any, false}};
    case Predicate::equals:
      return Goal{nothing, more, {false, false}};
    case Predicate::touches:
      return Goal{nothing, nothing};
    case Predicate::crosses:
    case Predicate::overlaps:
      break;
    default:
      return Goal{};
  }
  const int first = dimension_of(*shapes_[0]);
  const int second = dimension_of(*shapes_[1]);
  const bool are_lines = first == 1 && second == 1;
  if (predicate == Predicate::overlaps) {
    if (first != second) return std::nullopt;
    return Goal{are_lines ? more : points, more, {true, true}};
  }
  if (are_lines) return Goal{points, points};
  if (first == second) return std::nullopt;
  return first < second ? Goal{points, more, {true, any}} : Goal{points, more, {any, true}};
}

bool Relate::is_refuted() const {
  return facts_.common > goal_.most_common ||
         (goal_.sticks_out[0] == false && facts_.sticks_out[0]) ||
         (goal_.sticks_out[1] == false && facts_.sticks_out[1]);
}

/// Whether all that the goal needs to be there has been found.
bool Relate::is_met() const {
  return facts_.meet && facts_.common >= goal_.least_common &&
         (goal_.sticks_out[0] != true || facts_.sticks_out[0]) &&
         (goal_.sticks_out[1] != true || facts_.sticks_out[1]);
}

bool Relate::is_decided() const {
  const bool may_be_refuted = goal_.most_common != Common::more || goal_.sticks_out[0] == false ||
                              goal_.sticks_out[1] == false;
  return may_be_refuted ? is_refuted() : is_met();
}

/// Whether finding this much in common could change the answer.
bool Relate::wants_common(Common common) const {
  return facts_.common < common && (goal_.least_common == common || goal_.most_common < common);
}

void Relate::walk(std::size_t own) {
  if (is_decided()) return;
  const Box& reach = shapes_[1 - own]->bounds();
  const auto is_within_reach = [&](const Box& box) { return rtree::meet(box, reach); };
  std::optional<Vertex> last_point;  // A track can repeat one point thousands of times.
  shapes_[own]->any_run(is_within_reach, [&](std::uint32_t run) {
    // A copy, since visiting an edge decodes other runs.
    const std::span<const Edge> edges = shapes_[own]->edges_of_run(run);
    run_.assign(edges.begin(), edges.end());
    return std::ranges::any_of(run_, [&](const Edge& edge) {
      if (!is_within_reach(edge.box())) return false;
      if (edge.is_point()) {
        if (std::exchange(last_point, edge.from) != edge.from) visit_point(own, edge.from);
      } else {
        visit_edge(own, edge);
      }
      return is_decided();
    });
  });
}

void Relate::visit_point(std::size_t own, const Vertex& vertex) {
  const Part part = locator_.locate(*shapes_[1 - own], vertex);
  (part == Part::exterior ? facts_.sticks_out[own] : facts_.meet) = true;
  if (part < Part::lower_interior || !wants_common(Common::points)) return;
  if (part == Part::area_interior || locator_.locate(*shapes_[own], vertex) >= Part::lower_interior)
    note_common(Common::points);
}

void Relate::visit_edge(std::size_t own, const Edge& edge) {
  const std::size_t other = 1 - own;
  gather_contacts(other, edge);
  if (contacts_[other].edges.empty()) {
    // The whole edge lies in the other geometry's exterior, or in its area.
    ray_starts_[other] = edge.to;
    if (!contacts_[other].ray.is_inside()) {
      facts_.sticks_out[own] = true;
      return;
    }
    facts_.meet = true;
    note_common(Common::more);
    // All that is left to learn is whether the other geometry goes on beyond this edge.
    if (!goal_.sticks_out[other] || facts_.sticks_out[other]) return;
    ray_starts_[other] = edge.from;
  }
  facts_.meet = true;
  if (is_decided()) return;
  gather_contacts(own, edge);
  sweep(edge);
}

/// Along a path the ray from the end of one edge serves the next, so few rays are cast.
void Relate::gather_contacts(std::size_t geometry, const Edge& edge) {
  auto& [edges, ray] = contacts_[geometry];
  edges.clear();
  shapes_[geometry]->any_edge_meeting(edge, [&found = edges](const Edge& met) {
    found.push_back(met);
    return false;
  });
  if (ray_starts_[geometry] != edge.from) shapes_[geometry]->cast_ray(edge.from, ray);
  ray_starts_[geometry] = edge.from;
}

void Relate::sweep(const Edge& edge) {
  sweep_.start(edge, contacts_);
  note_piece();
  while (const std::optional<EdgeSweep::Node> node = sweep_.advance()) {
    note_piece();
    if (!node->has_line[0] || !node->has_line[1] || node->has_ring) continue;
    // Two lines that cross with no vertex there meet in their interiors.
    node->vertex ? note_vertex_of_lines(*node->vertex) : note_common(Common::points);
  }
  sweep_.move_rays_to_end(contacts_);
  ray_starts_ = {edge.to, edge.to};
  if (edge.polygon != 0) return;
  note_vertex_of_lines(edge.from);
  note_vertex_of_lines(edge.to);
}

void Relate::note_piece() {
  const std::array<const EdgeSweep::State*, 2> states = {&sweep_.state_of(0), &sweep_.state_of(1)};
  for (std::size_t one = 0; one < states.size(); ++one) {
    const EdgeSweep::State& state = *states[one];
    const EdgeSweep::State& other = *states[1 - one];
    if (state.part() == Part::exterior) continue;
    if (other.part() == Part::exterior) facts_.sticks_out[one] = true;
    if (other.part() == Part::area_interior ||
        (state.part() == Part::lower_interior && other.part() == Part::lower_interior))
      note_common(Common::more);
    for (const auto side : {&EdgeSweep::State::left, &EdgeSweep::State::right}) {
      if (!(state.*side).is_inside()) continue;
      if ((other.*side).is_inside()) {
        note_common(Common::more);
      } else {
        facts_.sticks_out[one] = true;
      }
    }
  }
}

/// Where a geometry has an area, the pieces around a vertex tell all that the vertex could.
void Relate::note_vertex_of_lines(const Vertex& vertex) {
  const auto is_interior = [&](std::size_t geometry) {
    const auto has_line_there = [&](const Edge& edge) {
      return edge.polygon == 0 && edge.holds(vertex);
    };
    return std::ranges::any_of(contacts_[geometry].edges, has_line_there) &&
           locator_.locate(*shapes_[geometry], vertex) >= Part::lower_interior;
  };
  if (wants_common(Common::points) && is_interior(0) && is_interior(1)) note_common(Common::points);
}

}  // namespace varve::spatial
