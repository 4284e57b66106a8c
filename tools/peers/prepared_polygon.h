#pragma once

#include <geos_c.h>

#include "varve/geometry.h"

namespace varve::peers {

/// A polygon as GEOS prepares it, which is how most programs refine the candidates of an index.
class PreparedPolygon {
 public:
  explicit PreparedPolygon(const Geometry& polygon);
  PreparedPolygon(const PreparedPolygon&) = delete;
  PreparedPolygon& operator=(const PreparedPolygon&) = delete;
  ~PreparedPolygon();

  bool meets(double x, double y) const;

 private:
  GEOSContextHandle_t context_;
  GEOSGeometry* polygon_;
  const GEOSPreparedGeometry* prepared_;
};

}  // namespace varve::peers
