#pragma once

#include "datasets/gdal/module.h"

namespace varve::datasets::gdal {

/// Loads the module the first time, which takes about 100 ms, and keeps it for good. If it is not
/// there, throws `not_found` with what to install.
const Module& load();

}  // namespace varve::datasets::gdal
