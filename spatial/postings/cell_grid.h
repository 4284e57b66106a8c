#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "spatial/geometry/float_box.h"

namespace varve::spatial {

/// Gives each record of a group a *cell*: sixteen bits that name a box around its geometry. The
/// grid's lines are quantiles of the group's own coordinates, so they are close together where the
/// records are.
///
/// The top two bits of a cell say how large it is. A small one has a column in its low seven bits
/// and a row in the next seven, and is a square of 1, 2 or 8 of those. A large one counts in blocks
/// of 8: for x and then for y, three bits that choose one of `large_spans`, below four of position.
class CellGrid {
 public:
  static constexpr std::uint32_t max_size = 128;

  /// The cell of a record with no coordinates. It would name the same box as one of less extent.
  static constexpr std::uint16_t nowhere = UINT16_MAX;

  /// Returns the edges of a grid for these boxes: those of n columns, and then those of n rows.
  /// A record with no coordinates has `rtree::no_box`.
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
    const auto [west, east] = range_of(x_, cell % max_size, cell / per_size);
    const auto [south, north] = range_of(y_, cell / max_size % max_size, cell / per_size);
    return {west, south, east, north};
  }

  /// Rules out most cells that miss a box, with two bytes looked up for each.
  class Mask {
   public:
    Mask(const CellGrid& grid, const Box& box);

    bool may_meet(std::uint16_t cell) const {
      return ((columns_[cell % max_size] & rows_[cell / max_size % max_size]) >> (cell / per_size) &
              1U) != 0;
    }

   private:
    // Bit n says that a cell of size n, with these seven bits, meets the box along that axis.
    std::array<std::uint8_t, max_size> columns_{};
    std::array<std::uint8_t, max_size> rows_{};
  };

 private:
  static constexpr std::size_t per_size = std::size_t{max_size} * max_size;
  static constexpr std::size_t large = 3;
  static constexpr std::size_t block = 8;
  static constexpr std::array<std::uint8_t, large> small_spans = {1, 2, 8};
  static constexpr std::array<std::uint8_t, block> large_spans = {1, 2, 3, 4, 6, 8, 12, 16};

  /// What one axis's seven bits of a cell stand for.
  static std::array<float, 2> range_of(std::span<const float> edges, std::size_t bits,
                                       std::size_t size) {
    const std::size_t first = size == large ? bits / block * block : bits;
    const std::size_t span = size == large ? large_spans[bits % block] * block : small_spans[size];
    return {edges[std::min(first, edges.size() - 1)],
            edges[std::min(first + span, edges.size() - 1)]};
  }

  static std::size_t large_bits(std::span<const float> edges, std::size_t line, float end);

  std::span<const float> x_;
  std::span<const float> y_;
};

}  // namespace varve::spatial
