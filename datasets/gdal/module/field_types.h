#pragma once

#include <ogr_core.h>

#include <utility>

#include "datasets/gdal/column.h"

namespace varve::datasets::gdal {

inline std::pair<OGRFieldType, OGRFieldSubType> field_type_of(output::Column::Type type) {
  switch (type) {
    case output::Column::Type::boolean:
      return {OFTInteger, OFSTBoolean};
    case output::Column::Type::integer:
      return {OFTInteger64, OFSTNone};
    case output::Column::Type::real:
      return {OFTReal, OFSTNone};
    case output::Column::Type::json:
      return {OFTString, OFSTJSON};
    default:
      return {OFTString, OFSTNone};
  }
}

}  // namespace varve::datasets::gdal
