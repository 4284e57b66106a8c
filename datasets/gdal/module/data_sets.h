#pragma once

#include <gdal_priv.h>

#include <string>
#include <string_view>
#include <vector>

#include "datasets/gdal/module.h"

namespace varve::datasets::gdal {

struct DataSet {
  std::string member;  ///< The path within a zip file, if any.
  GDALDatasetUniquePtr data;
  std::vector<std::string> warnings;

  bool is_of(std::string_view driver) const { return data->GetDriverName() == driver; }
};

/// Throws, saying what to install, if GDAL lacks it.
GDALDriver& require_driver(const std::string& name);

/// Opens the file, or each GIS file inside it if it is a zip file. Returns none for an unknown
/// format.
std::vector<DataSet> open_data_sets(const LayerRequest& request);

}  // namespace varve::datasets::gdal
