#pragma once

#include "datasets/gdal/module.h"

namespace varve::datasets {

/// Turns an outline into WGS 84 degrees, point by point. What crosses the antimeridian is cut, and
/// a ring round a pole is closed over it. Throws for a point outside the system's domain.
void reproject(Outline& outline, gdal::Projection& projection);

}  // namespace varve::datasets
