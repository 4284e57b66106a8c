#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "varve/geometry.h"
#include "varve/query.h"

namespace varve::datasets {

inline constexpr Box globe{-180, -90, 180, 90};

/// A window around a point, with `share` of the width and of the height of `whole`.
Box window_around(const Point& centre, const Box& whole, double share);

inline bool holds(const Box& box, const Point& point) {
  return box.west <= point.x && point.x <= box.east && box.south <= point.y && point.y <= box.north;
}

/// Returns the first vertex of a geometry, which must not be empty.
Point first_point_of(const Geometry& geometry);

/// The first points of up to `count` geometries, taken evenly from all.
std::vector<Point> sample_of(std::span<const Geometry> geometries, std::size_t count);

/// `points` must not be empty.
Box box_around(std::span<const Point> points);

/// The window of a query, or the box around its shape.
Box bounds_of(const Query& query);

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

  /// Windows or shapes to ask in turn, instead of made-up windows. `sigmas` must then have one
  /// value, which only names their size.
  std::vector<Query> given = {};
};

/// Half of the records are loaded; then come rounds of writes, each followed by windows that are
/// centred on stored records. It is section 4.4.1 of Mao, "Efficient Storage Design in
/// Log-Structured Merge (LSM) Tree Databases".
struct WindowWorkload {
  struct Phase {
    std::size_t end = 0;    ///< How many writes there are up to the end of this phase.
    std::size_t moves = 0;  ///< How many of those writes replace a record.

    /// For each σ; none in the load. A shape has its bounding box here.
    std::vector<std::vector<Box>> windows = {};
  };

  /// `records` must not be empty, and every geometry in it must have coordinates.
  WindowWorkload(std::vector<Geometry> records, WindowSettings chosen);

  std::vector<Point> sample(std::size_t count) const { return sample_of(geometries, count); }

  /// What to ask for `phases[round].windows[size][position]`.
  Query query(std::size_t round, std::size_t size, std::size_t position) const;

  WindowSettings settings;

  // The geometry and the id of each write, in order.
  std::vector<Geometry> geometries;
  std::vector<std::uint32_t> ids;

  std::vector<Phase> phases;  ///< The load, and then the rounds.
};

}  // namespace varve::datasets
