#pragma once

#include <filesystem>

#include "datasets/output/gis_formats.h"
#include "datasets/output/selection.h"

namespace varve::datasets::output {

/// Writes one layer through GDAL. For a stream, the file is completed first and then copied.
ExportReport write_gis(Selection& selection, const GisFormat& format,
                       const std::filesystem::path& file);

}  // namespace varve::datasets::output
