#pragma once

#include <ogrsf_frmts.h>

#include <span>
#include <string>
#include <vector>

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

/// The layers that have geometry and features, or else the first that has geometry. In a file with
/// no geometry at all, such as a spreadsheet, tables take their place.
std::vector<std::string> names_of_feature_layers(std::span<DataSet> sets);

}  // namespace varve::datasets::gdal
