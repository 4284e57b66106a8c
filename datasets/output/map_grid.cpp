#include "datasets/output/map_grid.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "spatial/geometry/degrees.h"
#include "spatial/geometry/outline.h"

namespace varve::datasets::output {
namespace {

using GridPoint = std::array<double, 2>;
using GridPath = std::vector<GridPoint>;

/// Farther coordinates are drawn in to this many cells, so that no difference overflows.
constexpr double farthest_cell = 1e15;

/// Douglas-Peucker is quadratic at worst, so it is given at most this many points at a time.
constexpr std::size_t longest_simplified_run = 1024;

/// One of the four half-planes whose intersection is the grid.
struct GridSide {
  std::size_t axis;
  double at;

  bool holds(const GridPoint& point) const { return at > 0 ? point[axis] <= at : point[axis] >= 0; }

  GridPoint crossing(const GridPoint& a, const GridPoint& b) const {
    const double share = (at - a[axis]) / (b[axis] - a[axis]);
    GridPoint point{std::lerp(a[0], b[0], share), std::lerp(a[1], b[1], share)};
    point[axis] = at;
    return point;
  }
};

/// A line falls into pieces. A ring stays one, and runs along the side (Sutherland-Hodgman).
void clip_to_side(const GridPath& path, const GridSide& side, bool is_ring,
                  std::vector<GridPath>& pieces) {
  GridPath piece;
  for (std::size_t i = 0; i < path.size(); ++i) {
    const bool is_inside = side.holds(path[i]);
    if (i > 0 && is_inside != side.holds(path[i - 1])) {
      piece.push_back(side.crossing(path[i - 1], path[i]));
      if (!is_inside && !is_ring) pieces.push_back(std::exchange(piece, {}));
    }
    if (is_inside) piece.push_back(path[i]);
  }
  if (piece.empty()) return;
  if (is_ring && piece.front() != piece.back()) piece.push_back(piece.front());
  pieces.push_back(std::move(piece));
}

std::vector<GridPath> clipped_to_grid(GridPath path, bool is_ring) {
  std::vector<GridPath> pieces;
  pieces.push_back(std::move(path));
  for (const GridSide side :
       {GridSide{0, 0}, GridSide{0, MapGrid::cells}, GridSide{1, 0}, GridSide{1, MapGrid::cells}}) {
    for (const GridPath& piece : std::exchange(pieces, {}))
      clip_to_side(piece, side, is_ring, pieces);
  }
  return pieces;
}

double squared_offset(const GridPoint& point, const GridPoint& a, const GridPoint& b) {
  const GridPoint edge{b[0] - a[0], b[1] - a[1]};
  const GridPoint to{point[0] - a[0], point[1] - a[1]};
  const double length = edge[0] * edge[0] + edge[1] * edge[1];
  const double share =
      length > 0 ? std::clamp((to[0] * edge[0] + to[1] * edge[1]) / length, 0.0, 1.0) : 0;
  const GridPoint offset{to[0] - share * edge[0], to[1] - share * edge[1]};
  return offset[0] * offset[0] + offset[1] * offset[1];
}

/// Appends the points after the first that Douglas-Peucker keeps, rounded, and none twice in a row.
void append_simplified(GridPath& kept, std::span<const GridPoint> run, double tolerance) {
  std::size_t farthest = 0;
  double most = tolerance * tolerance;
  for (std::size_t i = 1; i + 1 < run.size(); ++i) {
    if (const double offset = squared_offset(run[i], run.front(), run.back()); offset > most) {
      most = offset;
      farthest = i;
    }
  }
  if (farthest > 0) {
    append_simplified(kept, run.first(farthest + 1), tolerance);
    append_simplified(kept, run.subspan(farthest), tolerance);
  } else if (const GridPoint last{std::round(run.back()[0]), std::round(run.back()[1])};
             last != kept.back()) {
    kept.push_back(last);
  }
}

void append_grid_path(std::string& json, std::span<const GridPoint> path, GeometryKind kind,
                      double tolerance) {
  GridPath kept{{std::round(path[0][0]), std::round(path[0][1])}};
  for (std::size_t start = 0; start + 1 < path.size(); start += longest_simplified_run - 1) {
    append_simplified(kept,
                      path.subspan(start, std::min(longest_simplified_run, path.size() - start)),
                      tolerance);
  }
  if (kind == GeometryKind::polygon) kept.pop_back();  // The page closes rings.
  constexpr std::array<std::size_t, 3> least_points{1, 2, 3};
  if (kept.size() < least_points.at(static_cast<std::size_t>(kind))) return;

  json += json.empty() ? "[" : ",[";
  GridPoint last{0, 0};
  for (const GridPoint& point : kept) {
    json.append(fmt::format_int(std::lround(point[0] - last[0])).c_str()) += ',';
    json.append(fmt::format_int(std::lround(point[1] - last[1])).c_str()) += ',';
    last = point;
  }
  json.back() = ']';
}

GridPath in_cells(std::span<const Point> points, const Box& region, double shift) {
  const auto cell = [](double value, double from, double to) {
    return std::clamp((value - from) / (to - from) * MapGrid::cells, -farthest_cell, farthest_cell);
  };
  GridPath path;
  path.reserve(points.size());
  for (const Point& point : points) {
    path.push_back({cell(point.x + shift, region.west, region.east),
                    cell(point.y, region.south, region.north)});
  }
  return path;
}

}  // namespace

double MapGrid::size_of(const Box& box) const {
  return cells * std::max((box.east - box.west) / (region_.east - region_.west),
                          (box.north - box.south) / (region_.north - region_.south));
}

double MapGrid::distance_to(const Box& box) const {
  double x = std::midpoint(box.west, box.east) - std::midpoint(region_.west, region_.east);
  const double y =
      std::midpoint(box.south, box.north) - std::midpoint(region_.south, region_.north);
  if (!is_planar_) x = std::remainder(x, spatial::turn);
  return size_of({0, 0, std::abs(x), std::abs(y)});
}

std::string MapGrid::paths_of(const Outline& outline, GeometryKind kind, double tolerance) const {
  std::string json;
  std::size_t rings_left = 0;
  for (spatial::OutlineReader reader(outline); reader.has_parts();) {
    const Outline::Part part = reader.part();
    if (part.type == GeometryType::polygon) rings_left = part.size;
    if (!spatial::holds_points(part.type)) continue;
    const std::span<const Point> points = reader.points(part.size);
    GeometryKind own = part.type == GeometryType::point ? GeometryKind::point : GeometryKind::line;
    if (rings_left > 0) {
      own = GeometryKind::polygon;
      --rings_left;
    }
    if (own != kind || points.empty()) continue;

    const auto [west, east] = std::ranges::minmax(points, {}, &Point::x);
    const int turns = is_planar_ ? 0 : 2;  // Either may lie a turn beyond the usual longitudes.
    for (int turn = -turns; turn <= turns; ++turn) {
      const double shift = turn * spatial::turn;
      if (west.x + shift > region_.east || east.x + shift < region_.west) continue;
      for (const GridPath& piece :
           clipped_to_grid(in_cells(points, region_, shift), kind == GeometryKind::polygon)) {
        append_grid_path(json, piece, kind, tolerance);
      }
    }
  }
  return json;
}

}  // namespace varve::datasets::output
