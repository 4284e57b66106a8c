#include "datasets/geometry/antimeridian.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <optional>
#include <utility>

#include "datasets/geometry/clipping.h"
#include "spatial/geometry/degrees.h"
#include "spatial/geometry/outline.h"

namespace varve::datasets {
namespace {

using spatial::half_turn;
using spatial::turn;

/// Real files pass the antimeridian by a rounding error, which is no reason to cut off a sliver.
constexpr double rounding_degrees = 1e-9;

/// A point that lies some whole turns farther east than its longitude says. The two are kept apart
/// so that taking the turns away again is exact.
struct TurnedPoint {
  Point point;
  int turns = 0;

  Point less(int taken) const {
    return turns == taken ? point : Point{point.x + turn * (turns - taken), point.y, point.z};
  }
};

using TurnedPath = std::vector<TurnedPoint>;

Path shifted(const TurnedPath& path, int taken) {
  Path points;
  points.reserve(path.size());
  for (const TurnedPoint& point : path) points.push_back(point.less(taken));
  return points;
}

/// The least and the most turns to take away for a part of the path to lie between -180 and 180.
std::pair<int, int> turns_over(const TurnedPath& path) {
  double west = std::numeric_limits<double>::infinity();
  double east = -west;
  for (const TurnedPoint& point : path) {
    west = std::min(west, point.less(0).x);
    east = std::max(east, point.less(0).x);
  }
  if (path.empty() || (west >= -half_turn && east <= half_turn)) return {0, 0};
  const int least = static_cast<int>(std::floor((west + half_turn) / turn));
  return {least, std::max(least, static_cast<int>(std::ceil((east - half_turn) / turn)))};
}

void cut_line(const TurnedPath& line, std::vector<Path>& pieces) {
  const std::size_t before = pieces.size();
  int taken = line.empty() ? 0 : turns_over({line.front()}).first;
  Path piece;
  for (std::size_t i = 0; i < line.size(); ++i) {
    while (i > 0 && std::abs(line[i].less(taken).x) > half_turn) {
      const double side = std::copysign(half_turn, line[i].less(taken).x);
      const Point end = point_at_x(line[i - 1].less(taken), line[i].less(taken), side);
      if (piece.back().x != side) piece.push_back(end);
      if (piece.size() > 1) pieces.push_back(std::move(piece));
      piece = {{-side, end.y, end.z}};
      taken += side > 0 ? 1 : -1;
    }
    piece.push_back(line[i].less(taken));
  }
  if (piece.size() > 1 || pieces.size() == before) pieces.push_back(std::move(piece));
}

int winding_of(const TurnedPath& ring) {
  return ring.empty() ? 0 : ring.back().turns - ring.front().turns;
}

/// Whether the rings need no cut once `taken` turns are taken away.
bool lie_on_the_map(const std::vector<TurnedPath>& rings, int taken) {
  return std::ranges::all_of(rings, [taken](const TurnedPath& ring) {
    return winding_of(ring) == 0 && turns_over(ring) == std::pair(taken, taken);
  });
}

/// A ring round the globe, repeated until it passes both ends of the map, and closed over its pole.
Path closed_over_pole(const TurnedPath& ring) {
  const auto [least, most] = turns_over(ring);
  const int winding = winding_of(ring);
  const int repeats = std::max(-least, most) / std::abs(winding) + 1;
  Path points;
  for (int copy = -repeats; copy <= repeats; ++copy)
    std::ranges::copy(shifted(ring, -copy * winding), std::back_inserter(points));
  double latitudes = 0;  // Weighted by the length of each edge.
  for (std::size_t i = 1; i < ring.size(); ++i)
    latitudes +=
        (ring[i].point.y + ring[i - 1].point.y) * (ring[i].less(0).x - ring[i - 1].less(0).x);
  const double pole = std::copysign(90, latitudes * winding);
  points.push_back({points.back().x, pole, points.back().z});
  points.push_back({points.front().x, pole, points.front().z});
  close_ring(points);
  return points;
}

/// Clipping drops a polygon that has no area. This cuts its rings as lines instead, and makes each
/// piece a polygon whose ring goes there and back.
void cut_flat_polygon(const std::vector<TurnedPath>& rings, std::vector<Rings>& polygons) {
  std::vector<Path> pieces;
  for (const TurnedPath& ring : rings) cut_line(ring, pieces);
  for (const Path& piece : pieces) {
    Path ring = piece;
    ring.insert(ring.end(), piece.rbegin(), piece.rend());
    polygons.push_back({std::move(ring)});
  }
}

/// Rebuilds an outline part by part. Without `edges`, longitudes mean what they say.
class AntimeridianCutter {
 public:
  AntimeridianCutter(const Outline& outline, const WrappedEdges* edges)
      : reader_(outline), first_point_(outline.points.data()), edges_(edges) {}

  Outline cut() {
    take_part();
    return std::move(result_);
  }

 private:
  void take_part() {
    using enum GeometryType;
    const auto [type, size] = reader_.part();
    std::vector<Path> lines;
    std::vector<Rings> polygons;
    if (type == point) {
      append_container(result_, type, size);
      const TurnedPath own = take_path(size, false);
      if (size > 0) result_.points.push_back(own[0].less(turns_over(own).first));
    } else if (type == line_string) {
      cut_line(take_path(size, false), lines);
      append_lines(result_, lines);
    } else if (type == polygon) {
      take_polygon(size, polygons);
      append_polygons(result_, polygons);
    } else if (type == multi_line_string) {
      for (std::uint32_t i = 0; i < size; ++i)
        cut_line(take_path(reader_.part().size, false), lines);
      append_container(result_, type, lines.size());
      for (const Path& line : lines) append_line(result_, line);
    } else if (type == multi_polygon) {
      for (std::uint32_t i = 0; i < size; ++i) take_polygon(reader_.part().size, polygons);
      append_container(result_, type, polygons.size());
      for (const Rings& rings : polygons) append_polygon(result_, rings);
    } else {
      append_container(result_, type, size);
      for (std::uint32_t i = 0; i < size; ++i) take_part();
    }
  }

  void take_polygon(std::uint32_t size, std::vector<Rings>& polygons) {
    std::vector<TurnedPath> rings;
    rings.reserve(size);
    while (rings.size() < size) rings.push_back(take_path(reader_.part().size, true));
    const auto all_shifted = [&](int taken) {
      Rings all;
      for (const TurnedPath& ring : rings) all.push_back(shifted(ring, taken));
      return all;
    };
    const auto add = [&](Rings area) {
      std::ranges::move(nest_rings(clipped_to_globe(std::move(area))),
                        std::back_inserter(polygons));
    };
    const std::size_t before = polygons.size();
    if (lie_on_the_map(rings, 0)) return polygons.push_back(all_shifted(0));
    if (edges_ != nullptr) {
      add(copies_on_the_map(rings));
    } else {
      for (auto [taken, most] = turns_over(rings[0]); taken <= most; ++taken)
        add(all_shifted(taken));
    }
    if (polygons.size() > before) return;
    const int taken = turns_over(rings[0]).first;
    if (lie_on_the_map(rings, taken)) return polygons.push_back(all_shifted(taken));
    cut_flat_polygon(rings, polygons);
  }

  /// Each ring counts its turns from its own first point, so all are clipped together.
  static Rings copies_on_the_map(const std::vector<TurnedPath>& rings) {
    Rings copies;
    for (const TurnedPath& ring : rings) {
      if (winding_of(ring) != 0) {
        copies.push_back(closed_over_pole(ring));
        continue;
      }
      for (auto [taken, most] = turns_over(ring); taken <= most; ++taken)
        copies.push_back(shifted(ring, taken));
    }
    return copies;
  }

  TurnedPath take_path(std::uint32_t size, bool is_ring) {
    const std::span<const Point> points = reader_.points(size);
    TurnedPath path;
    path.reserve(size);
    for (Point point : points) {
      if (std::abs(std::abs(point.x) - half_turn) < rounding_degrees)
        point.x = std::copysign(half_turn, point.x);
      path.push_back({point});
    }
    if (edges_ == nullptr) return path;
    for (std::size_t i = 1; i < size; ++i) {
      const double step = points[i].x - points[i - 1].x;
      const bool crosses =
          std::abs(step) > half_turn && !is_pole(path[i]) && !is_pole(path[i - 1]) &&
          edges_->crosses_antimeridian(static_cast<std::size_t>(&points[i - 1] - first_point_));
      path[i].turns = path[i - 1].turns - (crosses ? static_cast<int>(std::copysign(1, step)) : 0);
    }
    const auto is_at_pole = [this](const TurnedPoint& point) { return is_pole(point); };
    if (std::ranges::none_of(path, is_at_pole) || std::ranges::all_of(path, is_at_pole))
      return path;
    if (is_ring) path = from_pole_to_pole(std::move(path));
    return along_meridians(path, is_ring);
  }

  bool is_pole(const TurnedPoint& at) const {
    return edges_->are_poles_points && std::abs(at.point.y) > 90 - rounding_degrees;
  }

  /// Starts a ring at its pole, where it can close whatever turns it has made.
  TurnedPath from_pole_to_pole(TurnedPath ring) const {
    const auto pole = std::ranges::find_if(ring, [&](const auto& at) { return is_pole(at); });
    const int winding = winding_of(ring);
    TurnedPath rotated(pole, ring.end());
    for (auto at = ring.begin() + 1; at <= pole; ++at)
      rotated.push_back({at->point, at->turns + winding});
    return rotated;
  }

  /// Makes each edge that ends at a pole follow the meridian of its other end.
  TurnedPath along_meridians(const TurnedPath& path, bool is_ring) const {
    TurnedPath mended;
    for (std::size_t i = 0; i < path.size(); ++i) {
      if (!is_pole(path[i])) {
        mended.push_back(path[i]);
        continue;
      }
      for (const std::size_t beside : {i - 1, i + 1}) {
        if (beside >= path.size() || is_pole(path[beside])) continue;
        mended.push_back(
            {{path[beside].point.x, path[i].point.y, path[i].point.z}, path[beside].turns});
      }
    }
    if (is_ring) mended.push_back(mended.front());
    return mended;
  }

  spatial::OutlineReader reader_;
  const Point* first_point_;
  const WrappedEdges* edges_;
  Outline result_;
};

}  // namespace

void cut_at_antimeridian(Outline& outline) {
  const auto is_beyond = [](const Point& point) { return std::abs(point.x) > half_turn; };
  if (std::ranges::none_of(outline.points, is_beyond)) return;
  spatial::check_outline(outline);
  outline = AntimeridianCutter(outline, nullptr).cut();
}

bool has_long_edge(const Outline& outline) {
  const auto are_far_apart = [](const Point& a, const Point& b) {
    return std::abs(a.x - b.x) > half_turn;
  };
  return std::ranges::adjacent_find(outline.points, are_far_apart) != outline.points.end();
}

void cut_wrapped_edges(Outline& outline, const WrappedEdges& edges) {
  spatial::check_outline(outline);
  if (!outline.points.empty()) outline = AntimeridianCutter(outline, &edges).cut();
}

}  // namespace varve::datasets
