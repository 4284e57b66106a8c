#pragma once

#include <vector>

#include "tools/peers/common/figure.h"
#include "tools/peers/contender.h"

namespace varve::peers {

/// Times searches for the nearest points, and counts inside polygons, before any record has moved.
std::vector<Figure> measure_shapes(ShapeQueries& store, const Workload& workload);

}  // namespace varve::peers
