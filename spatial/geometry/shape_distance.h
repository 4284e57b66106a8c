#pragma once

#include <optional>
#include <string_view>

#include "spatial/geometry/distance_metric.h"
#include "spatial/geometry/geos.h"

namespace varve::spatial {

/// Measures from the origin of a metric to whole geometries. For one thread at a time.
class ShapeDistance {
 public:
  /// The metric must outlive this object.
  explicit ShapeDistance(const DistanceMetric& metric) : metric_(metric) {}

  /// The distance to the nearest point of an encoded geometry, and zero inside a polygon.
  double to(std::string_view geometry);

 private:
  const DistanceMetric& metric_;
  std::optional<Geos> geos_;  // Made when it is first needed.
  Outline outline_;           // Kept for its memory.
};

}  // namespace varve::spatial
