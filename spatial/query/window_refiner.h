#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "rtree/entry/window.h"
#include "spatial/geometry/geos.h"
#include "spatial/query/refiner.h"

namespace varve::spatial {

/// Tells whether geometries meet a window.
class WindowRefiner final : public Refiner {
 public:
  explicit WindowRefiner(const rtree::Window& window) : window_(window) {}

  bool matches(Candidate& candidate) override;

 private:
  bool has_vertex_inside() const;
  Geos& geos();

  rtree::Window window_;
  Outline outline_;
  std::optional<Geos> geos_;  // Many queries never need it.
  std::vector<Geos::Prepared> prepared_;
};

/// A collection with a rectangle for each box or, if that has no width or no height, a line or a
/// point.
Outline outline_of(std::span<const Box> boxes);

}  // namespace varve::spatial
