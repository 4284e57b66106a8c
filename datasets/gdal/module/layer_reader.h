#pragma once

#include <memory>

#include "datasets/gdal/module.h"

namespace varve::datasets::gdal {

/// Returns null if no allowed driver recognizes the file.
std::unique_ptr<LayerReader> open_layer(const LayerRequest& request);

}  // namespace varve::datasets::gdal
