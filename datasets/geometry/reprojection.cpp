#include "datasets/geometry/reprojection.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "datasets/geometry/antimeridian.h"
#include "spatial/geometry/degrees.h"

namespace varve::datasets {
namespace {

/// Files round the edge of a map of the world, which may then land a centimetre into the far side.
constexpr double map_edge_degrees = 1e-7;

/// True of a polar projection, and false of those that draw a pole as a line.
bool is_one_point(double pole, gdal::Projection& projection) {
  std::array<Point, 2> points = {{{0, pole}, {90, pole}}};
  try {
    projection.from_degrees(points);
  } catch (const Error&) {
    return false;
  }
  return std::hypot(points[0].x - points[1].x, points[0].y - points[1].y) < 1e-3;
}

/// The edge from -170 to 170 is short on a map of the Pacific, and long on one of the Atlantic. Its
/// middle tells which.
bool goes_the_short_way(std::span<const Point> given, std::span<const Point> degrees,
                        gdal::Projection& projection) {
  Point middle{std::midpoint(given[0].x, given[1].x), std::midpoint(given[0].y, given[1].y),
               given[0].z};
  try {
    projection.to_degrees({&middle, 1});
  } catch (const Error&) {
    return true;
  }
  const auto [west, east] = std::minmax(degrees[0].x, degrees[1].x);
  return middle.x < west + map_edge_degrees || middle.x > east - map_edge_degrees;
}

}  // namespace

void reproject(Outline& outline, gdal::Projection& projection) {
  if (outline.points.size() < 2) return projection.to_degrees(outline.points);
  const std::vector<Point> given = outline.points;
  projection.to_degrees(outline.points);
  const auto pole = std::ranges::find_if(
      outline.points, [](const Point& point) { return std::abs(point.y) > 90 - map_edge_degrees; });
  const bool has_point_pole =
      pole != outline.points.end() && is_one_point(std::copysign(90, pole->y), projection);
  if (!has_point_pole && !has_long_edge(outline)) return;

  for (Point& point : outline.points) {
    if (std::abs(std::abs(point.x) - spatial::half_turn) < map_edge_degrees)
      point.x = std::copysign(spatial::half_turn, point.x);
  }
  const auto crosses = [&](std::size_t first) {
    return goes_the_short_way(std::span(given).subspan(first),
                              std::span(outline.points).subspan(first), projection);
  };
  cut_wrapped_edges(outline, {crosses, has_point_pole});
}

}  // namespace varve::datasets
