#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "spatial/geometry/edge.h"
#include "varve/geometry.h"

namespace varve::spatial {

/// The bounds of a shape, cut into rows of 64 cells. A cell that no edge touches knows on which
/// side it lies, and a row knows its edges. Every place that is asked about must be within the
/// bounds.
class EdgeGrid {
 public:
  /// The edges of a polygon must be adjacent. Returns nothing if the bounds are too small or
  /// too large to divide.
  static std::optional<EdgeGrid> of(std::span<const Edge> edges, const Box& bounds);

  /// Returns nothing if an edge touches the place's cell.
  std::optional<Location> locate(double x, double y) const {
    const Row& row = rows_[row_of(y)];
    const Cells cell = cell_of(x);
    if ((row.touched & cell) != 0) return std::nullopt;
    return ((row.enclosed | row.odd) & cell) != 0 ? Location::inside : Location::outside;
  }

  /// The positions, in order, of all edges that reach this height, and of a few more.
  std::span<const std::uint32_t> edges_at(double y) const {
    const Row& row = rows_[row_of(y)];
    return std::span(positions_).subspan(row.first_position, row.edges);
  }

 private:
  using Cells = std::uint64_t;  // A bit for each, from the west.
  static constexpr int columns = 64;

  struct Row {
    Cells touched = 0;   // Cells that the box of an edge meets.
    Cells enclosed = 0;  // Cells inside an earlier polygon.
    Cells odd = 0;       // Cells inside the polygon being added.
    std::size_t first_position = 0;
    std::uint32_t edges = 0;
    std::uint32_t last_polygon = 0;
  };

  EdgeGrid() = default;

  void mark_cells(const Edge& edge);
  void list_edges(std::span<const Edge> edges);

  // Both functions are monotonic, so rounding cannot keep an edge out of the cell of a point on it.
  std::size_t row_of(double y) const {
    return static_cast<std::size_t>((y - corner_.y) * rows_per_unit_);
  }
  Cells cell_of(double x) const {
    return Cells{1} << static_cast<int>((x - corner_.x) * columns_per_unit_);
  }

  Point corner_;
  double rows_per_unit_ = 0;
  double columns_per_unit_ = 0;
  std::vector<Row> rows_;
  std::vector<std::uint32_t> positions_;  // Row after row.
};

}  // namespace varve::spatial
