#pragma once

#include <memory>

#include "spatial/distance/shape_distance.h"
#include "spatial/refiners/refiner.h"
#include "varve/query.h"

namespace varve::spatial {

/// Measures the distance to each candidate, and keeps those within a radius.
class DistanceRefiner final : public Refiner {
 public:
  /// Throws `invalid_argument` if the query's point or radius makes no sense.
  DistanceRefiner(const Query& query, bool is_geographic);

  const DistanceMetric& metric() const { return *metric_; }
  double radius() const { return radius_; }

  bool matches(Candidate& candidate) override {
    candidate.distance = distance_.to(candidate.record.shape(), radius_);
    return candidate.distance <= radius_;
  }

 private:
  std::unique_ptr<DistanceMetric> metric_;
  ShapeDistance distance_;
  double radius_;
};

}  // namespace varve::spatial
