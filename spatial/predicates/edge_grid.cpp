#include "spatial/predicates/edge_grid.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace varve::spatial {

std::optional<EdgeGrid> EdgeGrid::of(std::span<const Edge> edges, const Box& bounds) {
  double heights = 0;
  for (const Edge& edge : edges) heights += std::abs(edge.to.y - edge.from.y);
  EdgeGrid grid;
  grid.corner_ = {bounds.west, bounds.south};
  // Half as high as the mean edge, so that an edge is in three or four rows on average, whatever
  // the shape; but no more rows than edges.
  grid.rows_per_unit_ =
      static_cast<double>(edges.size()) / std::max(heights / 2, bounds.north - bounds.south);
  // The east side falls in the middle of the last column.
  grid.columns_per_unit_ = (columns - 0.5) / (bounds.east - bounds.west);
  if (!std::isnormal(grid.rows_per_unit_) || !std::isnormal(grid.columns_per_unit_))
    return std::nullopt;

  grid.rows_.resize(grid.row_of(bounds.north) + 1);
  for (const Edge& edge : edges) grid.mark_cells(edge);
  grid.list_edges(edges);
  return grid;
}

/// The even-odd rule, for a ray to the east along the south side of each row.
void EdgeGrid::mark_cells(const Edge& edge) {
  const Box box = edge.box();
  const Cells west_of_it = cell_of(box.west) - 1;
  const Cells touched = ((cell_of(box.east) << 1) - 1) & ~west_of_it;
  const std::size_t first = row_of(box.south);
  const std::size_t last = row_of(box.north);
  for (std::size_t i = first; i <= last; ++i) {
    Row& row = rows_[i];
    ++row.edges;
    row.touched |= touched;
    if (std::exchange(row.last_polygon, edge.polygon) != edge.polygon)
      row.enclosed |= std::exchange(row.odd, 0);
    row.odd ^= edge.polygon != 0 && i != first ? west_of_it : 0;
  }
}

void EdgeGrid::list_edges(std::span<const Edge> edges) {
  std::size_t end = 0;
  for (Row& row : rows_) row.first_position = end += row.edges;
  positions_.resize(end);
  for (auto position = static_cast<std::uint32_t>(edges.size()); position-- > 0;) {
    const Box box = edges[position].box();
    const std::size_t last = row_of(box.north);
    for (std::size_t i = row_of(box.south); i <= last; ++i)
      positions_[--rows_[i].first_position] = position;
  }
}

}  // namespace varve::spatial
