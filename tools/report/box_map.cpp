#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/report/charts.h"
#include "tools/report/svg.h"

namespace varve::report {
namespace {

/// An interval on one axis, as its midpoint and half of its length.
struct Reach {
  double middle = 0;
  double radius = 0;
};

/// The interval that the points cover, ignoring outliers: one ferry route would shrink a town to a
/// dot.
Reach reach_of(std::span<const Point> points, double Point::* axis) {
  std::vector<double> values(points.size());
  std::ranges::transform(points, values.begin(), axis);
  std::ranges::sort(values);
  const std::size_t outliers = values.size() / 200;
  const double low = values[outliers] / 2;
  const double high = values[values.size() - 1 - outliers] / 2;
  return {low + high, high - low};
}

}  // namespace

std::string box_map(std::span<const Box> boxes, std::span<const Point> points, const Box& query) {
  constexpr double margin = 1.06;
  const Reach x = reach_of(points, &Point::x);
  const Reach y = reach_of(points, &Point::y);
  const double radius = x.radius > 0 || y.radius > 0 ? std::max(x.radius, y.radius) : 1;
  // Both axes use this scale, so that squares stay square.
  const double unit = radius / (chart_width / 2) * margin;
  const double height = std::max(y.radius / radius, 0.4) * chart_width;
  const auto spot_of = [&](double east, double north) {
    return Spot{std::clamp(chart_width / 2 + (east - x.middle) / unit, 0.0, chart_width),
                std::clamp(height / 2 - (north - y.middle) / unit, 0.0, height)};
  };

  Svg svg(chart_width, height + 18,
          "A map of boxes of the index and of a query, over a sample of the data");
  svg.rectangle({0, 0}, {chart_width, height}, "ground");
  std::string dots;
  for (const Point& point : points) {
    const Spot spot = spot_of(point.x, point.y);
    if (spot.x > 0 && spot.x < chart_width && spot.y > 0 && spot.y < height)
      dots += fmt::format("M{:.1f} {:.1f}h0", spot.x, spot.y);
  }
  svg.path(dots, "dots");
  for (const Box& box : boxes)
    svg.rectangle(spot_of(box.west, box.north), spot_of(box.east, box.south), "box");
  if (query.west <= query.east)
    svg.rectangle(spot_of(query.west, query.north), spot_of(query.east, query.south), "query");

  const auto ends = [&](const Reach& axis, double size) {
    const int decimals = std::clamp(-static_cast<int>(std::floor(std::log10(unit) + 1)), 0, 9);
    return fmt::format("{0:.{2}f} to {1:.{2}f}", axis.middle - unit * size / 2,
                       axis.middle + unit * size / 2, decimals);
  };
  svg.text({0, height + 10}, fmt::format("x {}, y {}", ends(x, chart_width), ends(y, height)),
           "start", "faint");
  return svg.finish();
}

}  // namespace varve::report
