#include "spatial/refiners/distance_refiner.h"

#include <fmt/core.h>

#include <cmath>

#include "rtree/entry/boxes.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/errors.h"

namespace varve::spatial {
namespace {

std::unique_ptr<DistanceMetric> metric_from(const Point& origin, bool is_geographic) {
  check_finite(origin);
  if (!is_geographic) return plane_metric(origin);
  if (std::abs(origin.x) <= 360 && std::abs(origin.y) <= 90) return globe_metric(origin);
  throw_invalid_argument(fmt::format(
      "the point {},{} is not on the globe; the order is longitude, latitude", origin.x, origin.y));
}

}  // namespace

DistanceRefiner::DistanceRefiner(const Query& query, bool is_geographic)
    : metric_(metric_from(query.near.value_or(Point()), is_geographic)),
      distance_(*metric_),
      radius_(query.radius.value_or(rtree::infinity)) {
  if (!(radius_ >= 0))
    throw_invalid_argument(fmt::format("the radius is {}, and must be zero or more", radius_));
}

}  // namespace varve::spatial
