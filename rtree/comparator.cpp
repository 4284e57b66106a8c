#include "rtree/comparator.h"

#include <algorithm>

#include "rtree/boxes.h"
#include "rtree/curves.h"

namespace varve::rtree {
namespace {

constexpr double last_cell = UINT32_MAX;

/// Zero times infinity, from an absurd extent, is NaN and lands in the first cell.
std::uint32_t cell(double offset, double cells_per_unit) {
  const double position = offset * cells_per_unit;
  return position > 0 ? static_cast<std::uint32_t>(std::min(position, last_cell)) : 0;
}

}  // namespace

Comparator::Comparator(const Box& extent)
    : extent_(extent),
      cells_per_x_(last_cell / (extent.east - extent.west)),
      cells_per_y_(last_cell / (extent.north - extent.south)) {}

std::uint64_t Comparator::rank(const Box& box) const {
  return hilbert(cell(centre_x(box) - extent_.west, cells_per_x_),
                 cell(centre_y(box) - extent_.south, cells_per_y_));
}

}  // namespace varve::rtree
