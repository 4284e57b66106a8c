#pragma once

namespace varve {

/// A rectangle that includes its edges. When a box is the query window on a geographic store, `west
/// > east` means that the window crosses the antimeridian.
struct Box {
  double west = 0;
  double south = 0;
  double east = 0;
  double north = 0;

  friend bool operator==(const Box&, const Box&) = default;
};

}  // namespace varve
