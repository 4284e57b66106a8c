#pragma once

#include <array>
#include <optional>

#include "datasets/output/selection.h"

// Which part of the plane a map shows. On the globe, a box here always has west <= east, and passes
// 180 if it crosses the antimeridian.

namespace varve::datasets::output {

/// The narrowest box around some geometries, in constant memory.
class MapExtent {
 public:
  explicit MapExtent(bool is_planar) : is_planar_(is_planar) {}

  void add(const Geometry& geometry);
  void add(Box box);

  /// Nothing if no coordinate was added. On the globe it leaves out the widest gap in longitude.
  std::optional<Box> box() const;

 private:
  bool is_planar_;
  std::optional<Box> whole_;
  std::array<std::optional<Box>, 360> by_degree_;  // By the west edge, moved to within ±180.
  Outline outline_;
};

struct MapFrames {
  Box opening;     ///< What the page shows at first.
  Box everything;  ///< Holds `opening` and all of every result.
};

/// A map opens on the results, and on the query's place too unless that is far larger. If results
/// reach far beyond the place, as a ferry route or a border does, it opens on the place alone.
MapFrames frames_of(const MapExtent& results, const Contents& contents);

/// The box that a screen of any usual shape shows when it opens on `opening`, with a margin.
Box surroundings_of(const Box& opening, bool is_planar);

}  // namespace varve::datasets::output
