#include "datasets/geometry/rings.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <optional>
#include <tuple>
#include <utility>

#include "spatial/geometry/edge_tree.h"
#include "spatial/geometry/geometry_codec.h"
#include "spatial/geometry/outline.h"

namespace varve::datasets {
namespace {

Box box_at(const Point& point) { return {point.x, point.y, point.x, point.y}; }

/// Tells which other rings a ring has inside it.
class RingInterior {
 public:
  explicit RingInterior(const Path& ring) : ring_(&ring), area_(std::abs(signed_area(ring))) {
    for (const Point& point : ring) box_ = rtree::unite(box_, box_at(point));
  }

  const Box& box() const { return box_; }
  double area() const { return area_; }

  /// Rings may touch, so the first point that is not on this one decides.
  bool holds(const RingInterior& other) {
    if (other.area_ >= area_ || !rtree::covers(box_, other.box_)) return false;
    if (!edges_) {
      Outline outline;
      append_polygon(outline, {*ring_});
      bytes_ = spatial::encode_geometry(outline.parts, outline.points);
      edges_ = std::make_unique<spatial::EdgeTree>(spatial::EncodedShape{bytes_});
    }
    for (const double share : {0.0, 0.5}) {
      for (auto point = other.ring_->begin(); point + 1 < other.ring_->end(); ++point) {
        const spatial::Location location = edges_->locate(box_at(
            {std::lerp(point->x, point[1].x, share), std::lerp(point->y, point[1].y, share)}));
        if (location != spatial::Location::across) return location == spatial::Location::inside;
      }
    }
    return false;
  }

 private:
  const Path* ring_;
  double area_;
  Box box_ = rtree::no_box;
  std::string bytes_;
  std::unique_ptr<spatial::EdgeTree> edges_;
};

/// For each hole its shell. A sweep from the west meets a ring before those inside it.
std::vector<std::optional<std::size_t>> shells_of(const Rings& rings) {
  std::vector<RingInterior> all(rings.begin(), rings.end());
  std::vector<std::size_t> order(rings.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(
      order, {}, [&](std::size_t i) { return std::tuple(all[i].box().west, -all[i].area(), i); });

  std::vector<std::optional<std::size_t>> shells(rings.size());
  std::vector<std::size_t> open;
  for (const std::size_t ring : order) {
    std::erase_if(open, [&](std::size_t i) { return all[i].box().east < all[ring].box().west; });
    std::optional<std::size_t> around;
    for (const std::size_t other : open) {
      if ((!around || all[other].area() < all[*around].area()) && all[other].holds(all[ring]))
        around = other;
    }
    if (around && !shells[*around]) shells[ring] = around;
    open.push_back(ring);
  }
  return shells;
}

}  // namespace

double signed_area(std::span<const Point> ring) {
  double area = 0;
  for (std::size_t i = 1; i + 1 < ring.size(); ++i) {
    area += (ring[i].x - ring[0].x) * (ring[i + 1].y - ring[0].y) -
            (ring[i + 1].x - ring[0].x) * (ring[i].y - ring[0].y);
  }
  return area;
}

std::vector<Rings> nest_rings(Rings rings) {
  for (const Path& ring : rings) std::ranges::for_each(ring, spatial::check_finite);
  const std::vector<std::optional<std::size_t>> shells = shells_of(rings);
  std::vector<Rings> polygons(rings.size());
  for (const bool are_holes : {false, true}) {
    for (std::size_t i = 0; i < rings.size(); ++i) {
      if (shells[i].has_value() == are_holes)
        polygons[shells[i].value_or(i)].push_back(std::move(rings[i]));
    }
  }
  std::erase(polygons, Rings());
  return polygons;
}

void nest_rings(Outline& outline) {
  const GeometryType type = outline.parts.size() > 2 ? outline.parts[0].type : GeometryType::none;
  if (type != GeometryType::polygon && type != GeometryType::multi_polygon) return;
  spatial::check_outline(outline);
  Rings rings;
  for (spatial::OutlineReader reader(outline); reader.has_parts();) {
    const Outline::Part part = reader.part();
    if (part.type != GeometryType::line_string || part.size == 0) continue;
    const std::span<const Point> points = reader.points(part.size);
    rings.emplace_back(points.begin(), points.end());
  }
  outline = {};
  append_polygons(outline, nest_rings(std::move(rings)));
}

void orient_rings(Outline& outline) {
  std::span<Point> rest = outline.points;
  std::uint32_t rings = 0;  // Of the last polygon,
  std::uint32_t done = 0;   // and how many of them are done.
  for (const auto [type, size] : outline.parts) {
    if (type == GeometryType::polygon) std::tie(rings, done) = std::pair(size, 0U);
    if (!spatial::holds_points(type)) continue;
    const std::span<Point> points = std::exchange(rest, rest.subspan(size)).first(size);
    if (done == rings) continue;
    const double area = signed_area(points);
    if (done++ == 0 ? area < 0 : area > 0) std::ranges::reverse(points);
  }
}

bool close_ring(Path& ring) {
  if (ring.empty() || box_at(ring.front()) == box_at(ring.back())) return false;
  ring.push_back(ring.front());
  return true;
}

void append_container(Outline& outline, GeometryType type, std::size_t size) {
  outline.parts.push_back({type, static_cast<std::uint32_t>(size)});
}

void append_point(Outline& outline, const Point& point) {
  outline.parts.push_back({GeometryType::point, 1});
  outline.points.push_back(point);
}

void append_line(Outline& outline, std::span<const Point> points) {
  outline.parts.push_back({GeometryType::line_string, static_cast<std::uint32_t>(points.size())});
  outline.points.insert(outline.points.end(), points.begin(), points.end());
}

void append_polygon(Outline& outline, const Rings& rings) {
  append_container(outline, GeometryType::polygon, rings.size());
  for (const Path& ring : rings) append_line(outline, ring);
}

void append_lines(Outline& outline, const std::vector<Path>& lines) {
  if (lines.size() != 1) append_container(outline, GeometryType::multi_line_string, lines.size());
  for (const Path& line : lines) append_line(outline, line);
}

void append_polygons(Outline& outline, const std::vector<Rings>& polygons) {
  if (polygons.size() != 1) append_container(outline, GeometryType::multi_polygon, polygons.size());
  for (const Rings& polygon : polygons) append_polygon(outline, polygon);
}

}  // namespace varve::datasets
