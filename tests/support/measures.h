#pragma once

#include <functional>

#include "varve/geometry.h"

// Distances by brute force, with none of varve's code on the way.

namespace varve::test {

using Measure = std::function<double(const Point&, const Point&)>;

double by_proj(const Point& a, const Point& b);
double in_the_plane(const Point& a, const Point& b);

// Each shape is a point, a line or a polygon of one ring.
double to_shape(const Measure& measure, const Point& origin, const Geometry& shape);
double between_shapes(const Measure& measure, const Geometry& a, const Geometry& b);

}  // namespace varve::test
