#pragma once

#include <memory>

#include "datasets/gdal/module.h"

namespace varve::datasets::gdal {

/// Null if the format is not known.
std::unique_ptr<LayerReader> open_layer(const LayerRequest& request);

}  // namespace varve::datasets::gdal
