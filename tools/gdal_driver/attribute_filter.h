#pragma once

#include <ogr_feature.h>

#include <string>

#include "tools/gdal_driver/fields.h"

namespace varve::gdal_driver {

/// Translates GDAL's attribute filter into a CQL2 filter that matches at least the same features,
/// so that the store can skip most of the rest. GDAL must still test the features that remain.
/// Comparisons of a field with constants, and `IS NOT NULL`, joined by `AND` and `OR`, are
/// translated. The result is empty if no part of the attribute filter can be used.
std::string filter_implied_by(OGRFeatureQuery& attribute_filter, const Fields& fields);

}  // namespace varve::gdal_driver
