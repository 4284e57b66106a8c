#include "spatial/predicates/edge_sweep.h"

#include <algorithm>
#include <cassert>

namespace varve::spatial {

void EdgeSweep::start(const Edge& edge, const std::array<Contacts, 2>& contacts) {
  assert(!edge.is_point());
  edge_ = edge;
  events_.clear();
  next_event_ = 0;
  for (std::size_t geometry = 0; geometry < contacts.size(); ++geometry) {
    const auto& [edges, ray] = contacts[geometry];
    State& state = states_[geometry];
    state.left = ray;
    state.right = ray;
    state.rings = state.lines = 0;
    cross_spokes(edges, edge.from, edge.to, Side::left, state.left);
    cross_spokes(edges, edge.from, edge.to, Side::right, state.right);
    for (const Edge& other : edges) {
      if (!other.is_point()) add_events(other, geometry);
    }
  }
  std::ranges::sort(events_, [this](const Event& a, const Event& b) { return compare(a, b) < 0; });
}

double EdgeSweep::along(const Vertex& vertex) const {
  if (edge_.from.x != edge_.to.x) return edge_.from.x < edge_.to.x ? vertex.x : -vertex.x;
  return edge_.from.y < edge_.to.y ? vertex.y : -vertex.y;
}

void EdgeSweep::add_events(const Edge& other, std::size_t geometry) {
  const int from_side = side_of(edge_.from, edge_.to, other.from);
  const int to_side = side_of(edge_.from, edge_.to, other.to);
  if (from_side == 0 && to_side == 0) return add_overlap(other, geometry);
  if (other.holds(edge_.from) || other.holds(edge_.to)) return;  // It is a spoke of that end.
  const Vertex* vertex = nullptr;
  if (from_side == 0) vertex = &other.from;
  if (to_side == 0) vertex = &other.to;
  events_.push_back({&other, vertex, geometry, (from_side > 0) != (to_side > 0),
                     (from_side < 0) != (to_side < 0), 0});
}

void EdgeSweep::add_overlap(const Edge& other, std::size_t geometry) {
  const bool is_forward = along(other.from) < along(other.to);
  const Vertex& first = is_forward ? other.from : other.to;
  const Vertex& last = is_forward ? other.to : other.from;
  if (along(last) <= along(edge_.from) || along(first) >= along(edge_.to)) return;
  if (along(first) > along(edge_.from)) {
    events_.push_back({&other, &first, geometry, false, false, 1});
  } else {
    ++(other.polygon != 0 ? states_[geometry].rings : states_[geometry].lines);
  }
  if (along(last) < along(edge_.to)) events_.push_back({&other, &last, geometry, false, false, -1});
}

int EdgeSweep::compare(const Event& a, const Event& b) const {
  if (a.vertex == nullptr && b.vertex == nullptr)
    return compare_crossings(edge_.from, edge_.to, {a.edge->from, a.edge->to},
                             {b.edge->from, b.edge->to});
  if (a.vertex == nullptr) return -compare(b, a);
  if (b.vertex == nullptr) {
    // A vertex before a crossing lies on the same side of the crossing edge as the start does.
    return -side_of(b.edge->from, b.edge->to, *a.vertex) *
           side_of(b.edge->from, b.edge->to, edge_.from);
  }
  if (*a.vertex == *b.vertex) return 0;
  return along(*a.vertex) < along(*b.vertex) ? -1 : 1;
}

std::optional<EdgeSweep::Node> EdgeSweep::advance() {
  if (next_event_ == events_.size()) return std::nullopt;
  Node node{.vertex = std::nullopt,
            .has_line = {states_[0].lines > 0, states_[1].lines > 0},
            .has_ring = states_[0].rings + states_[1].rings > 0};
  const Event& first = events_[next_event_];
  do {
    const Event& event = events_[next_event_++];
    const std::uint32_t polygon = event.edge->polygon;
    State& state = states_[event.geometry];
    if (event.crosses_left) state.left.cross(polygon);
    if (event.crosses_right) state.right.cross(polygon);
    (polygon != 0 ? state.rings : state.lines) += event.overlap;
    (polygon != 0 ? node.has_ring : node.has_line[event.geometry]) = true;
    if (event.vertex != nullptr) node.vertex = *event.vertex;
  } while (next_event_ < events_.size() && compare(first, events_[next_event_]) == 0);
  return node;
}

/// The left of the edge is the right of the way back from its end.
void EdgeSweep::move_rays_to_end(std::array<Contacts, 2>& contacts) const {
  assert(next_event_ == events_.size());
  for (std::size_t geometry = 0; geometry < contacts.size(); ++geometry) {
    auto& [edges, ray] = contacts[geometry];
    ray = states_[geometry].left;
    cross_spokes(edges, edge_.to, edge_.from, Side::right, ray);
  }
}

}  // namespace varve::spatial
