#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "datasets/csv/column_types.h"
#include "datasets/csv/header.h"
#include "datasets/csv/row_reader.h"
#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// All that must be known of a CSV file to make features of its rows.
struct Table {
  std::string file;
  Header header;  ///< With distinct names.
  ColumnTypes columns;
  std::optional<std::size_t> id_column;
  bool is_export = false;  ///< The columns are laid out as in varve's own exports.
};

/// Makes a feature of each row. An error names the file and the line.
FeatureBatch parse_rows(const Rows& rows, const Table& table, const ReadOptions& options);

}  // namespace varve::datasets
