#include "tests/support/measures.h"

#include <geodesic.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "tests/support/oracle.h"

namespace varve::test {
namespace {

/// Samples the edge, and narrows down around every sample that is lower than its neighbours.
double least_along(const Point& a, const Point& b,
                   const std::function<double(const Point&)>& value) {
  constexpr double golden = 0.381966011250105;
  const auto at = [&](double share) {
    return value({std::lerp(a.x, b.x, share), std::lerp(a.y, b.y, share)});
  };
  const int samples = 2 + static_cast<int>(in_the_plane(a, b) / 5);
  const double step = 1.0 / samples;
  double least = at(0);
  for (int i = 0; i <= samples; ++i) {
    double far = std::max((i - 1) * step, 0.0);
    double near = std::min((i + 1) * step, 1.0);
    if (at(i * step) > std::min(at(far), at(near))) continue;
    least = std::min(least, at(i * step));
    double best = std::lerp(near, far, golden);
    double lowest = at(best);
    for (int round = 0; round < 50; ++round) {
      const double tried = std::lerp(best, far, golden);
      if (const double found = at(tried); found < lowest) {
        near = std::exchange(best, tried);
        lowest = found;
      } else {
        far = std::exchange(near, tried);
      }
    }
    least = std::min(least, lowest);
  }
  return least;
}

double least_on(const std::vector<Point>& path, const std::function<double(const Point&)>& value) {
  double least = value(path.front());
  for (std::size_t i = 1; i < path.size(); ++i)
    least = std::min(least, least_along(path[i - 1], path[i], value));
  return least;
}

}  // namespace

double by_proj(const Point& a, const Point& b) {
  static const geod_geodesic earth = [] {
    geod_geodesic made{};
    geod_init(&made, 6378137, 1 / 298.257223563);
    return made;
  }();
  double metres = 0;
  geod_inverse(&earth, a.y, a.x, b.y, b.x, &metres, nullptr, nullptr);
  return metres;
}

double in_the_plane(const Point& a, const Point& b) { return std::hypot(a.x - b.x, a.y - b.y); }

double to_shape(const Measure& measure, const Point& origin, const Geometry& shape) {
  if (shape.type() == GeometryType::polygon &&
      OracleShape::from_wkt(shape.to_wkt()).meets({origin.x, origin.y, origin.x, origin.y})) {
    return 0;
  }
  return least_on(shape.outline().points, [&](const Point& to) { return measure(origin, to); });
}

double between_shapes(const Measure& measure, const Geometry& a, const Geometry& b) {
  if (OracleShape::from_wkt(a.to_wkt())
          .holds(Predicate::intersects, OracleShape::from_wkt(b.to_wkt())))
    return 0;
  const std::vector<Point> others = b.outline().points;
  return least_on(a.outline().points, [&](const Point& from) {
    return least_on(others, [&](const Point& to) { return measure(from, to); });
  });
}

}  // namespace varve::test
