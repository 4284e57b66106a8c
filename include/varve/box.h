#pragma once

namespace varve {

/// A rectangle that includes its edges. As a window on a geographic store, `west > east` crosses
/// the antimeridian.
struct Box {
  double west = 0;
  double south = 0;
  double east = 0;
  double north = 0;

  friend bool operator==(const Box&, const Box&) = default;
};

}  // namespace varve
