#pragma once

#include <string>

#include "varve/query.h"

namespace varve::datasets::output {

/// Makes geometries small enough for the background of a map. It lays a grid over a region, clips
/// to the region, simplifies, and rounds to the grid.
class MapGrid {
 public:
  /// Along each side. A cell is about a tenth of a pixel when the page opens.
  static constexpr double cells = 32768;

  /// The region must have a width and a height. On the globe it may pass ±180.
  MapGrid(const Box& region, bool is_planar) : region_(region), is_planar_(is_planar) {}

  /// The longer side of a box, in cells.
  double size_of(const Box& box) const;

  /// From the middle of the region to the middle of a box, in cells.
  double distance_to(const Box& box) const;

  /// The points, the lines or the rings of an outline as JSON arrays with commas between them. Each
  /// is `[x,y,dx,dy,...]`, in cells from the south-west corner. No line moves by much more than
  /// `tolerance` cells. Empty if nothing is left.
  std::string paths_of(const Outline& outline, GeometryKind kind, double tolerance) const;

 private:
  Box region_;
  bool is_planar_;
};

}  // namespace varve::datasets::output
