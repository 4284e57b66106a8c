#pragma once

namespace varve {

/// A rectangle that includes its edges, and may have no width or no height. As a query window, a
/// box with `south > north` is invalid.
///
/// In a geographic store, a window whose west is greater than its east crosses the antimeridian,
/// and a feature that meets both halves is one result. Longitudes beyond ±180, of a feature or of a
/// window, match both as they are and shifted by 360. So a point at 190 is in the window from -175
/// to -165, and the window from 170 to 190 contains points at -175 and at -180. A window that ends
/// at 180 contains neither point.
struct Box {
  double west = 0;
  double south = 0;
  double east = 0;
  double north = 0;

  friend bool operator==(const Box&, const Box&) = default;
};

}  // namespace varve
