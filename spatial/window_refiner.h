#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "rtree/window.h"
#include "spatial/geos.h"

namespace varve::spatial {

/// Tells exactly whether geometries meet a window. For one thread at a time.
class WindowRefiner {
 public:
  explicit WindowRefiner(const rtree::Window& window) : window_(window) {}

  /// Takes an encoded geometry, which need not be valid.
  bool meets(std::string_view geometry);

 private:
  bool has_vertex_inside() const;
  bool meets(const Geos::Shape& shape);
  Geos& geos();

  rtree::Window window_;
  Outline outline_;
  std::optional<Geos> geos_;  // Many queries never need it.
  std::vector<Geos::Prepared> prepared_;
};

}  // namespace varve::spatial
