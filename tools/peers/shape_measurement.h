#pragma once

#include <string>
#include <vector>

#include "tools/peers/contender.h"

namespace varve::peers {

struct ShapeResult {
  std::string name;
  double microseconds = 0;  ///< For one query, on average.
  /// For each query in turn: its count, or the true distances in metres of its points, rising.
  std::vector<double> answers;
  double relative_error = 0;  ///< What a peer's answer may be off by: this share,
  double absolute_error = 0;  ///< and this much more.

  bool agrees_with(const ShapeResult& peer) const;
};

/// Times searches for the nearest points, and counts inside polygons.
std::vector<ShapeResult> measure_shapes(ShapeQueries& store, const Workload& workload);

}  // namespace varve::peers
