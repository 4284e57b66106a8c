#pragma once

#include <memory>

#include "datasets/input/input_file.h"
#include "datasets/pipeline/feature_source.h"

// Reads CSV files with coordinates or geometries. `RowReader` splits the text into cells. header.h
// finds the separator and the header row, using table/geometry_columns.h to recognize the geometry.
// A first pass infers the type of each column (column_types.h). The second pass hands groups of
// rows to parallel tasks, which turn them into features (row_parser.h).

namespace varve::datasets {

/// Whether the file starts with a CSV header that names geometry columns. Consumes no input.
bool has_csv_header(const InputFile& file, const ReadOptions& options);

/// The file is read twice: first to infer the column types, and then for its features.
std::unique_ptr<FeatureSource> open_csv(InputFile file, const ReadOptions& options);

}  // namespace varve::datasets
