#pragma once

#include <ogr_feature.h>

#include <string>

#include "tools/gdal_driver/fields.h"

namespace varve::gdal_driver {

/// Returns a CQL2 filter that every feature passes which passes GDAL's attribute filter, so that
/// the store can leave out most of the others. GDAL must still test those that remain. The result
/// is empty if no part of the attribute filter can be used.
std::string filter_implied_by(OGRFeatureQuery& attribute_filter, const Fields& fields);

}  // namespace varve::gdal_driver
