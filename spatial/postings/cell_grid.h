#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "varve/box.h"

namespace varve::spatial {

/// A box rounded outward to floats: west, south, east and north.
using FloatBox = std::array<float, 4>;

/// Stands for no geometry, or an empty one, if there is no box.
FloatBox float_box_of(const std::optional<Box>& box);

/// Gives each record of a group a *cell*: sixteen bits that name a box around its geometry. The
/// grid's lines are quantiles of the group's own coordinates, so they are close together where the
/// records are.
///
/// A cell has a column in its low seven bits, a row in the next seven, and in the top two which of
/// `spans` is its width and height in columns and rows.
class CellGrid {
 public:
  static constexpr std::uint32_t max_size = 128;

  /// The cell of a record with no coordinates. It would name the same box as a cell of span 1.
  static constexpr std::uint16_t nowhere = UINT16_MAX;

  /// Returns the edges of a grid for these boxes: those of n columns, and then those of n rows.
  static std::vector<float> edges_for(std::span<const FloatBox> boxes);

  /// The edges must outlive the grid.
  explicit CellGrid(std::span<const float> edges)
      : x_(edges.first(edges.size() / 2)), y_(edges.last(edges.size() / 2)) {}

  std::uint32_t size() const { return static_cast<std::uint32_t>(x_.size() - 1); }
  FloatBox bounds() const { return {x_.front(), y_.front(), x_.back(), y_.back()}; }

  /// The box must be one of those that the grid was made for.
  std::uint16_t cell_of(const FloatBox& box) const;

  /// The cell must not be `nowhere`.
  Box box_of(std::uint16_t cell) const {
    const std::size_t column = cell % max_size;
    const std::size_t row = cell / max_size % max_size;
    const std::size_t span = spans[cell / (max_size * max_size)];
    const std::size_t last = size();
    return {x_[std::min(column, last)], y_[std::min(row, last)], x_[std::min(column + span, last)],
            y_[std::min(row + span, last)]};
  }

 private:
  static constexpr std::array<std::uint8_t, 4> spans = {1, 2, 8, max_size};

  std::span<const float> x_;
  std::span<const float> y_;
};

}  // namespace varve::spatial
