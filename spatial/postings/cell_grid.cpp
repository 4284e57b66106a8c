#include "spatial/postings/cell_grid.h"

#include <limits>

namespace varve::spatial {
namespace {

/// A grid's line costs as much as two cells, so small groups get a coarse grid.
constexpr std::size_t boxes_per_line = 16;

/// The quantiles are taken from a sample of about this many boxes.
constexpr std::size_t sample_size = 1024;

constexpr float endless = std::numeric_limits<float>::infinity();

bool is_nowhere(const FloatBox& box) { return box[0] > box[2]; }

/// The last of the columns or rows that starts at or before `value`.
std::size_t line_before(std::span<const float> edges, float value) {
  std::size_t base = 0;
  for (std::size_t left = edges.size() - 1; left > 1; left -= left / 2)
    base += edges[base + left / 2] <= value ? left / 2 : 0;
  return base;
}

}  // namespace

std::vector<float> CellGrid::edges_for(std::span<const FloatBox> boxes) {
  const std::size_t size = std::min<std::size_t>(boxes.size() / boxes_per_line + 1, max_size);
  std::vector<float> edges;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    float least = endless;
    float greatest = -endless;
    for (const FloatBox& box : boxes) {
      least = std::min(least, box[axis]);
      greatest = std::max(greatest, box[axis + 2]);
    }
    std::vector<float> sample = {least};
    for (std::size_t i = 0; i < boxes.size(); i += boxes.size() / sample_size + 1) {
      if (!is_nowhere(boxes[i])) sample.push_back(boxes[i][axis]);
    }
    std::ranges::sort(sample);
    for (std::size_t line = 0; line < size; ++line)
      edges.push_back(sample[line * sample.size() / size]);
    edges.push_back(greatest);
  }
  return edges;
}

std::uint16_t CellGrid::cell_of(const FloatBox& box) const {
  if (is_nowhere(box)) return nowhere;
  const std::size_t column = line_before(x_, box[0]);
  const std::size_t row = line_before(y_, box[1]);
  for (std::size_t size = 0; size < large; ++size) {
    if (box[2] <= range_of(x_, column, size)[1] && box[3] <= range_of(y_, row, size)[1])
      return static_cast<std::uint16_t>(column + row * max_size + size * per_size);
  }
  return static_cast<std::uint16_t>(large_bits(x_, column, box[2]) +
                                    large_bits(y_, row, box[3]) * max_size + large * per_size);
}

CellGrid::Mask::Mask(const CellGrid& grid, const Box& box) {
  for (std::size_t size = 0; size <= large; ++size) {
    const auto bit = static_cast<std::uint8_t>(1U << size);
    for (std::size_t bits = 0; bits < max_size; ++bits) {
      const auto [west, east] = range_of(grid.x_, bits, size);
      const auto [south, north] = range_of(grid.y_, bits, size);
      if (west <= box.east && east >= box.west) columns_[bits] |= bit;
      if (south <= box.north && north >= box.south) rows_[bits] |= bit;
    }
  }
}

std::size_t CellGrid::large_bits(std::span<const float> edges, std::size_t line, float end) {
  std::size_t bits = line / block * block;
  while (range_of(edges, bits, large)[1] < end) ++bits;
  return bits;
}

}  // namespace varve::spatial
