#include "datasets/workloads/window_workload.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

namespace varve::datasets {
namespace {

Box extent_of(const std::vector<Geometry>& geometries) {
  Box extent = geometries.front().bounds().value_or(Box{});
  for (const Geometry& geometry : geometries) {
    const Box box = geometry.bounds().value_or(extent);
    extent = {std::min(extent.west, box.west), std::min(extent.south, box.south),
              std::max(extent.east, box.east), std::max(extent.north, box.north)};
  }
  return extent;
}

}  // namespace

Box window_around(const Point& centre, const Box& whole, double share) {
  const double half_width = share * (whole.east / 2 - whole.west / 2);
  const double half_height = share * (whole.north / 2 - whole.south / 2);
  return {centre.x - half_width, centre.y - half_height, centre.x + half_width,
          centre.y + half_height};
}

Point first_point_of(const Geometry& geometry) { return geometry.outline().points.front(); }

std::vector<Point> sample_of(std::span<const Geometry> geometries, std::size_t count) {
  std::vector<Point> points(std::min(count, geometries.size()));
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = first_point_of(geometries[i * geometries.size() / points.size()]);
  return points;
}

Box box_around(std::span<const Point> points) {
  const auto [west, east] = std::ranges::minmax(points, {}, &Point::x);
  const auto [south, north] = std::ranges::minmax(points, {}, &Point::y);
  return {west.x, south.y, east.x, north.y};
}

Box bounds_of(const Query& query) {
  return query.geometry ? query.geometry->bounds().value_or(Box{}) : query.window.value_or(Box{});
}

WindowWorkload::WindowWorkload(std::vector<Geometry> records, WindowSettings chosen)
    : settings(std::move(chosen)), geometries(std::move(records)) {
  std::mt19937_64 random(settings.seed);
  if (settings.shuffles) std::ranges::shuffle(geometries, random);
  const Box whole = settings.world ? *settings.world : extent_of(geometries);

  std::vector<std::size_t> last_write;  // The position of each id's last write.
  const auto write_up_to = [&](std::size_t end, double updates) {
    while (ids.size() < end) {
      const bool is_update = std::bernoulli_distribution(updates)(random);
      const std::size_t id = is_update ? random() % last_write.size() : last_write.size();
      if (!is_update) last_write.emplace_back();
      last_write[id] = ids.size();
      ids.push_back(static_cast<std::uint32_t>(id));
    }
    phases.push_back({end, end - last_write.size()});
  };

  const std::size_t later = geometries.size() / 2;
  const std::size_t loaded = geometries.size() - later;
  write_up_to(loaded, 0);
  for (std::size_t round = 1; round <= settings.rounds; ++round) {
    write_up_to(loaded + later * round / settings.rounds, settings.updates);
    for (const double sigma : settings.sigmas) {
      const double share = std::pow(10, settings.world ? -sigma : -sigma / 2);
      std::vector<Box>& windows = phases.back().windows.emplace_back(settings.queries);
      for (std::size_t i = 0; i < windows.size(); ++i) {
        const Geometry& stored = geometries[last_write[random() % last_write.size()]];
        windows[i] = settings.given.empty() ? window_around(first_point_of(stored), whole, share)
                                            : bounds_of(query(round, 0, i));
      }
    }
  }
}

Query WindowWorkload::query(std::size_t round, std::size_t size, std::size_t position) const {
  if (settings.given.empty()) return {phases[round].windows[size][position]};
  return settings.given[((round - 1) * settings.queries + position) % settings.given.size()];
}

}  // namespace varve::datasets
