#pragma once

#include <gdal_priv.h>

#include <string>
#include <string_view>
#include <vector>

#include "datasets/gdal/module.h"

namespace varve::datasets::gdal {

struct DataSet {
  std::string member;  ///< Its name in a zip file.
  GDALDatasetUniquePtr data;
  std::vector<std::string> warnings;

  bool is_of(std::string_view driver) const { return data->GetDriverName() == driver; }
};

/// The file, or what it holds if it is a zip file; none if the format is not known.
std::vector<DataSet> open_data_sets(const LayerRequest& request);

}  // namespace varve::datasets::gdal
