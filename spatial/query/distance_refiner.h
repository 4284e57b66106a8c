#pragma once

#include "spatial/distance/shape_distance.h"
#include "spatial/query/refiner.h"

namespace varve::spatial {

/// Measures the distance to each candidate, and keeps those within a radius.
class DistanceRefiner final : public Refiner {
 public:
  /// The metric must outlive the refiner.
  DistanceRefiner(const DistanceMetric& metric, double radius)
      : distance_(metric), radius_(radius) {}

  bool matches(Candidate& candidate) override {
    candidate.distance = distance_.to(candidate.record.shape(), radius_);
    return candidate.distance <= radius_;
  }

 private:
  ShapeDistance distance_;
  double radius_;
};

}  // namespace varve::spatial
