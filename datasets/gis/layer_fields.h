#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "datasets/gdal/module.h"
#include "datasets/table/record_parser.h"

namespace varve::datasets {

/// How the records of one layer become properties.
struct LayerFields {
  std::string place;  ///< For errors: the file, and the layer if there are several.
  std::vector<std::string> names = {};

  /// The value for the last name, which is then no field.
  std::optional<std::string> source_layer = std::nullopt;

  /// The fields whose text is all numbers or booleans, where the format has no types.
  std::vector<bool> hold_json = {};

  /// Set for a layer without geometries, such as a spreadsheet, if its fields hold them.
  std::optional<RecordLayout> table = std::nullopt;

  /// The records that are a title and a header, and no features.
  std::uint64_t head_records = 0;

  /// Throws an error without a place if a value is not UTF-8.
  std::string properties_of(const gdal::Record& record) const;
};

/// Fills in all but the `place` and the `source_layer`. `reopen` gives the layer from its start,
/// and is called if its records must be looked at first.
void survey_fields(LayerFields& fields, const gdal::LayerReader& layer,
                   const std::function<std::unique_ptr<gdal::LayerReader>()>& reopen,
                   const ReadOptions& options);

}  // namespace varve::datasets
