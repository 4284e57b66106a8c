#pragma once

#include <memory>

#include "datasets/gdal/layer_writer.h"

namespace varve::datasets::gdal {

std::unique_ptr<LayerWriter> create_layer(const NewLayer& layer);

}  // namespace varve::datasets::gdal
