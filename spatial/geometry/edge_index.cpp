#include "spatial/geometry/edge_index.h"

#include <algorithm>
#include <cmath>

namespace varve::spatial {

EdgeIndex::EdgeIndex(const Outline& outline, Geos& geos) : geos_(geos) {
  edges_.reserve(outline.points.size());
  std::uint32_t polygons = 0;
  for (OutlineReader reader(outline); reader.has_parts();) {
    const auto [type, size] = reader.part();
    if (holds_points(type)) add_path(reader.points(size), 0);
    if (type != GeometryType::polygon) continue;
    ++polygons;
    for (std::uint32_t ring = 0; ring < size; ++ring)
      add_path(reader.points(reader.part().size), polygons);
  }

  levels_.emplace_back(std::max<std::size_t>(edges_.size(), 1), rtree::no_box);
  std::ranges::transform(edges_, levels_.back().begin(), &Edge::box);
  while (levels_.back().size() > 1) {
    const std::vector<Box>& below = levels_.back();
    std::vector<Box> above((below.size() + fanout - 1) / fanout, rtree::no_box);
    for (std::size_t i = 0; i < below.size(); ++i)
      above[i / fanout] = rtree::unite(above[i / fanout], below[i]);
    levels_.push_back(std::move(above));
  }
}

void EdgeIndex::add_path(std::span<const Point> points, std::uint32_t polygon) {
  if (points.size() == 1) edges_.push_back({points.data(), points.data(), polygon});
  for (std::size_t i = 1; i < points.size(); ++i)
    edges_.push_back({&points[i - 1], &points[i], polygon});
}

template <class Visit>
bool EdgeIndex::any_edge(const Box& box, std::size_t level, std::size_t node,
                         const Visit& visit) const {
  if (level == 0) return visit(edges_[node]);
  const std::vector<Box>& below = levels_[level - 1];
  const std::size_t end = std::min((node + 1) * fanout, below.size());
  for (std::size_t child = node * fanout; child < end; ++child) {
    if (rtree::meet(below[child], box) && any_edge(box, level - 1, child, visit)) return true;
  }
  return false;
}

template <class Visit>
void EdgeIndex::any_edge_east_of(double x, double y, const Visit& visit) const {
  const Box ray{x, y, rtree::infinity, y};
  if (!grid_) {
    any_edge(ray, levels_.size() - 1, 0, [&](const Edge& edge) { return visit(edge, edge.box()); });
    return;
  }
  for (const std::uint32_t position : grid_->edges_at(y)) {
    const Box& box = levels_.front()[position];
    if (rtree::meet(box, ray) && visit(edges_[position], box)) return;
  }
}

Location EdgeIndex::locate(const Box& box) const {
  if (edges_.empty() || !rtree::meet(box, bounds())) return Location::outside;
  const Box part = rtree::clipped(box, bounds());
  if (!rtree::is_point(part) &&
      any_edge(part, levels_.size() - 1, 0, [&](const Edge& edge) { return meets(edge, part); }))
    return Location::across;
  const std::optional<Location> known = grid_ ? grid_->locate(part.west, part.south) : std::nullopt;
  return known ? *known : locate_place(part.west, part.south);
}

/// Their boxes meet, so they do unless all corners lie on one side of the edge.
bool EdgeIndex::meets(const Edge& edge, const Box& box) const {
  if (edge.from->x == edge.to->x || edge.from->y == edge.to->y) return true;
  const bool rises = (edge.from->x < edge.to->x) == (edge.from->y < edge.to->y);
  return side(edge, box.west, rises ? box.north : box.south) *
             side(edge, box.east, rises ? box.south : box.north) <=
         0;
}

/// Counts the edges of each polygon that a ray to the east crosses.
Location EdgeIndex::locate_place(double x, double y) const {
  std::uint32_t odd = 0;  // The polygon whose count so far is odd.
  bool is_enclosed = false;
  bool is_on_edge = false;
  any_edge_east_of(x, y, [&](const Edge& edge, const Box& box) {
    if (odd != 0 && edge.polygon != odd) is_enclosed = true;
    const bool goes_north = edge.to->y > y;
    const int ray_side = goes_north ? 1 : -1;
    const int own_side = box.west > x ? ray_side : side(edge, x, y);
    if ((edge.from->y > y) != goes_north && own_side == ray_side) odd = odd == 0 ? edge.polygon : 0;
    is_on_edge = own_side == 0;
    return is_on_edge;
  });
  if (is_on_edge) return Location::across;
  return is_enclosed || odd != 0 ? Location::inside : Location::outside;
}

int EdgeIndex::side(const Edge& edge, double x, double y) const {
  // Rounding cannot change the sign of a determinant that is larger than this share of its terms.
  constexpr double doubt = 1e-15;
  const double left = (edge.to->x - edge.from->x) * (y - edge.from->y);
  const double right = (edge.to->y - edge.from->y) * (x - edge.from->x);
  if (std::abs(left - right) > doubt * (std::abs(left) + std::abs(right)))
    return left > right ? 1 : -1;
  return geos_.side(*edge.from, *edge.to, x, y);
}

}  // namespace varve::spatial
