#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/pipeline/feature_source.h"
#include "datasets/table/geometry_cells.h"

namespace varve::datasets {

struct GeometryChoices {
  /// None if the names are no header, and several if they leave it open.
  std::vector<GeometryColumns> best;

  /// A pair of columns that comes second by its names, and might hold the same coordinates.
  std::optional<GeometryColumns> second = std::nullopt;

  /// Throws an error without a place if there are several.
  const GeometryColumns& only(std::span<const std::string> names) const;
};

/// Finds the geometry columns that the options name, or else guesses from the column names and from
/// `samples`, which has one value from each column.
GeometryChoices find_geometry_columns(std::span<const std::string> names,
                                      std::span<const std::string_view> samples,
                                      const ReadOptions& options);

/// As in `'lon' and 'lat'`.
std::string quoted_names(const GeometryColumns& columns, std::span<const std::string> names);

std::string two_pairs_warning(const GeometryColumns& taken, const GeometryColumns& other,
                              std::span<const std::string> names);

/// Says in which order a column of pairs is read; nothing for other columns.
std::optional<std::string> pair_order_warning(const GeometryColumns& columns,
                                              std::span<const std::string> names);

/// The first column called `id`, unless the options take ids from elsewhere.
std::optional<std::size_t> find_id_column(std::span<const std::string> names,
                                          const GeometryColumns& geometry,
                                          const ReadOptions& options);

}  // namespace varve::datasets
