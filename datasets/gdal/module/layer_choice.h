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

/// The layer of that name or, with no name, the only one worth reading. Otherwise it throws, and
/// lists the choices.
LayerChoice choose_layer(std::span<DataSet> sets, const std::string& name);

}  // namespace varve::datasets::gdal
