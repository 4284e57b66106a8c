#include "tools/peers/shape_measurement.h"

#include <fmt/core.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "spatial/distance/geodesic.h"
#include "tools/peers/common/timing.h"
#include "tools/report/quantities.h"

namespace varve::peers {
namespace {

constexpr std::size_t origins_per_kind = 500;
constexpr unsigned neighbours = 10;
constexpr std::size_t polygons_per_sigma = 30;
constexpr std::uint32_t vertices = 1000;

/// `share` says how far from the middle of its window towards a corner each origin lies.
Figure time_nearest(std::string name, ShapeQueries& store, const Workload& workload, double share) {
  std::vector<Point> origins;
  for (const Box& box : workload.windows(4, origins_per_kind)) {
    origins.push_back({std::lerp(box.west, box.east, (1 + share) / 2),
                       std::lerp(box.south, box.north, (1 + share) / 2)});
  }
  std::vector<std::vector<std::int64_t>> found(origins.size());
  const double microseconds = microseconds_each(origins.size(), [&] {
    for (std::size_t i = 0; i < origins.size(); ++i)
      found[i] = store.nearest(origins[i], neighbours);
  });

  std::vector<Point> places(workload.size());
  for (std::size_t i = 0; i < workload.size(); ++i) {
    const Record record = workload.record(i);
    places.at(static_cast<std::size_t>(record.id)) = {record.x, record.y};
  }
  std::vector<double> metres;
  for (std::size_t i = 0; i < origins.size(); ++i) {
    for (const std::int64_t id : found[i])
      metres.push_back(
          spatial::geodesic_distance(origins[i], places.at(static_cast<std::size_t>(id))));
    std::sort(metres.end() - std::ssize(found[i]), metres.end());
  }
  return {.name = std::move(name), .value = microseconds, .distances = std::move(metres)};
}

/// Like a coast: five bays, with ever smaller ones in them. It covers about half of its own box.
Geometry island_in(const Box& box) {
  Outline outline{{{GeometryType::polygon, 1}, {GeometryType::line_string, vertices + 1}}, {}};
  for (std::uint32_t i = 0; i <= vertices; ++i) {
    const double angle = 2 * std::numbers::pi * (i % vertices) / vertices;
    const double radius = 0.35 + 0.1 * std::sin(5 * angle) + 0.04 * std::sin(23 * angle) +
                          0.01 * std::sin(131 * angle);
    outline.points.push_back({std::lerp(box.west, box.east, 0.5 + radius * std::cos(angle)),
                              std::lerp(box.south, box.north, 0.5 + radius * std::sin(angle))});
  }
  return Geometry(outline);
}

Figure time_polygons(ShapeQueries& store, const Workload& workload, int sigma) {
  std::vector<Geometry> polygons;
  for (const Box& box : workload.windows(sigma, polygons_per_sigma))
    polygons.push_back(island_in(box));
  std::vector<std::uint64_t> counts(polygons.size());
  const double microseconds = microseconds_each(polygons.size(), [&] {
    for (std::size_t i = 0; i < polygons.size(); ++i) counts[i] = store.count_inside(polygons[i]);
  });
  const std::uint64_t hits = std::reduce(counts.begin(), counts.end()) / polygons_per_sigma;
  return {
      .name = fmt::format("count in a polygon, σ={} ({}), µs", sigma, report::counted(hits, "hit")),
      .value = microseconds,
      .answers = std::move(counts)};
}

}  // namespace

std::vector<Figure> measure_shapes(ShapeQueries& store, const Workload& workload) {
  return {time_nearest("ten nearest to a stored point, µs", store, workload, 0),
          time_nearest("ten nearest, 2 km from one, µs", store, workload, 1),
          time_polygons(store, workload, 3), time_polygons(store, workload, 4)};
}

}  // namespace varve::peers
