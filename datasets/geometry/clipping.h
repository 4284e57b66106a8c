#pragma once

#include "datasets/geometry/rings.h"

namespace varve::datasets {

/// The point of the edge from `a` to `b` that has this x, which must lie between theirs.
Point point_at_x(const Point& a, const Point& b, double x);

/// The rings around what lies between -180 and 180 of the area that closed rings enclose, by the
/// even-odd rule. A ring that lies strictly between the two stays as it is.
Rings clipped_to_globe(Rings rings);

}  // namespace varve::datasets
