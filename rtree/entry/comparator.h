#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "varve/box.h"

namespace varve::rtree {

/// A box in the cells of a comparator's grid.
struct CellBox {
  std::uint32_t west = 0;
  std::uint32_t south = 0;
  std::uint32_t east = 0;
  std::uint32_t north = 0;
};

/// Both ends are included.
struct RankRange {
  std::uint64_t first = 0;
  std::uint64_t last = 0;
};

/// Orders the entries of a component, by giving the centre of each a rank along a curve through a
/// grid of 2^32 by 2^32 cells.
class Comparator {
 public:
  enum class Curve : std::uint8_t { hilbert, zorder, simple };

  static constexpr std::array<std::string_view, 3> names = {"hilbert", "zorder", "simple"};

  /// The grid fills `extent`. What lies outside is ranked as if it were on the edge.
  explicit Comparator(const Box& extent, Curve curve = Curve::hilbert);

  const Box& extent() const { return extent_; }

  std::uint64_t rank(const Box& box) const;

  /// Returns the grid cells that the box covers, which include the cell of its centre.
  CellBox cells(const Box& box) const;

  /// Returns a few ascending ranges that hold the rank of every cell in the box, and of some cells
  /// around it. Each range is aligned to `range_alignment` at both ends.
  std::vector<RankRange> ranges(const CellBox& box) const;

  static constexpr std::uint64_t range_alignment = 64;

 private:
  std::uint64_t rank(std::uint32_t x, std::uint32_t y) const;

  Box extent_;
  Curve curve_;
  double cells_per_x_;
  double cells_per_y_;
};

}  // namespace varve::rtree
