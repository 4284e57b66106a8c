#pragma once

#include <ogrsf_frmts.h>

#include <span>
#include <string>

#include "datasets/gdal/module/data_sets.h"

namespace varve::datasets::gdal {

struct LayerChoice {
  std::string name;
  DataSet* set;
  OGRLayer* layer;
};

/// Returns the layer called `name`. If `name` is empty, returns the only layer that has geometry
/// and features. Throws, listing the choices, if there is no such layer or there are several.
LayerChoice choose_layer(std::span<DataSet> sets, const std::string& name);

}  // namespace varve::datasets::gdal
