#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "varve/geometry.h"

namespace varve::datasets {

inline constexpr Box globe{-180, -90, 180, 90};

/// A window around a point, with `share` of the width and of the height of `whole`.
Box window_around(const Point& centre, const Box& whole, double share);

inline bool holds(const Box& box, const Point& point) {
  return box.west <= point.x && point.x <= box.east && box.south <= point.y && point.y <= box.north;
}

/// Returns the first vertex of a geometry, which must not be empty.
Point first_point_of(const Geometry& geometry);

struct WindowSettings {
  std::size_t payload = 100;  ///< Letters in each record.
  std::size_t rounds = 20;
  std::size_t queries = 200;               ///< For each σ in each round.
  std::vector<double> sigmas = {3, 4, 5};  ///< Rising.
  double updates = 0;  ///< The share of the rounds' writes that move a stored record.
  bool shuffles = true;
  std::uint64_t seed = 1;

  /// A window has 10^-σ of the width and of the height of `world`. If `world` is empty, a window
  /// has 10^-σ of the area of the data's extent.
  std::optional<Box> world = globe;
};

/// Half of the records are loaded; then come rounds of writes, each followed by windows that are
/// centred on stored records. It is section 4.4.1 of Mao, "Efficient Storage Design in
/// Log-Structured Merge (LSM) Tree Databases".
struct WindowWorkload {
  struct Phase {
    std::size_t end = 0;  ///< How many writes there are up to the end of this phase.
    std::vector<std::vector<Box>> windows = {};  ///< For each σ; none in the load.
  };

  /// `records` must not be empty, and every geometry in it must have coordinates.
  WindowWorkload(std::vector<Geometry> records, WindowSettings chosen);

  /// Points of up to `count` records, taken evenly from all.
  std::vector<Point> sample(std::size_t count) const;

  WindowSettings settings;

  // The geometry and the id of each write, in order.
  std::vector<Geometry> geometries;
  std::vector<std::uint32_t> ids;

  std::vector<Phase> phases;  ///< The load, and then the rounds.
};

}  // namespace varve::datasets
