#pragma once

#include "spatial/refiners/candidates.h"

namespace varve::spatial {

/// The exact test of a candidate whose bounding box does not decide the query. For one thread at a
/// time.
class Refiner {
 public:
  virtual ~Refiner() = default;

  /// Whether the geometry in the candidate's record, which need not be valid, matches the query.
  /// In a query by distance it also sets the candidate's distance.
  virtual bool matches(Candidate& candidate) = 0;
};

}  // namespace varve::spatial
