#include "rtree/entry/comparator.h"

#include <algorithm>
#include <bit>

#include "rtree/entry/boxes.h"
#include "rtree/entry/curves.h"

namespace varve::rtree {
namespace {

constexpr double last_cell = UINT32_MAX;

/// `ranges` covers a box with aligned squares, from this many to twice as many along its longer
/// side. Smaller squares would include fewer cells outside the box, but cost more seeks.
constexpr std::uint32_t min_squares_per_side = 4;

/// Zero times infinity, from an absurd extent, is NaN and lands in the first cell.
std::uint32_t cell(double offset, double cells_per_unit) {
  const double position = offset * cells_per_unit;
  return position > 0 ? static_cast<std::uint32_t>(std::min(position, last_cell)) : 0;
}

}  // namespace

Comparator::Comparator(const Box& extent, Curve curve)
    : extent_(extent),
      curve_(curve),
      cells_per_x_(last_cell / (extent.east - extent.west)),
      cells_per_y_(last_cell / (extent.north - extent.south)) {}

std::uint64_t Comparator::rank(std::uint32_t x, std::uint32_t y) const {
  if (curve_ == Curve::hilbert) return hilbert(x, y);
  return curve_ == Curve::zorder ? z_order(x, y) : std::uint64_t{x} << 32 | y;
}

std::uint64_t Comparator::rank(const Box& box) const {
  return rank(cell(centre_x(box) - extent_.west, cells_per_x_),
              cell(centre_y(box) - extent_.south, cells_per_y_));
}

CellBox Comparator::cells(const Box& box) const {
  return {
      cell(box.west - extent_.west, cells_per_x_), cell(box.south - extent_.south, cells_per_y_),
      cell(box.east - extent_.west, cells_per_x_), cell(box.north - extent_.south, cells_per_y_)};
}

std::vector<RankRange> Comparator::ranges(const CellBox& box) const {
  if (curve_ == Curve::simple) return {{rank(box.west, 0), rank(box.east, UINT32_MAX)}};

  // Both curves pass through all of an aligned square before they leave it.
  constexpr std::uint32_t min_side = 8;
  static_assert(std::uint64_t{min_side} * min_side == range_alignment);
  const std::uint32_t span = std::max(box.east - box.west, box.north - box.south);
  const std::uint32_t side = std::max(std::bit_floor(span) / min_squares_per_side, min_side);
  const std::uint64_t within_square = std::uint64_t{side} * side - 1;
  std::vector<std::uint64_t> starts;
  for (std::uint32_t x = box.west / side; x <= box.east / side; ++x) {
    for (std::uint32_t y = box.south / side; y <= box.north / side; ++y) {
      starts.push_back(rank(x * side, y * side) & ~within_square);
    }
  }
  std::ranges::sort(starts);
  std::vector<RankRange> joined;
  for (const std::uint64_t start : starts) {
    if (joined.empty() || joined.back().last + 1 != start) joined.push_back({start, start});
    joined.back().last = start + within_square;
  }
  return joined;
}

}  // namespace varve::rtree
