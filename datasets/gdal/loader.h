#pragma once

#include "datasets/gdal/module.h"

namespace varve::datasets::gdal {

/// Returns the GDAL module. The first call loads it, which takes about 100 ms, and it is never
/// unloaded. If it cannot be loaded, throws `not_found` with a message that says what to install.
const Module& load();

}  // namespace varve::datasets::gdal
