#pragma once

#include <memory>
#include <string>

#include "varve/box.h"

struct GEOSGeom_t;

namespace varve::test {

/// A geometry as GEOS reads it, with none of varve's code on the way.
class OracleShape {
 public:
  /// An empty text gives no geometry.
  static OracleShape from_wkt(const std::string& text);
  static OracleShape from_geojson(const std::string& text);

  /// GEOS's plain `intersects`, against each box that the window stands for in a geographic store.
  bool meets(const Box& window) const;

  /// The same coordinates in the same order, where a MultiPolygon of one part equals that part.
  bool is_same_as(const OracleShape& other) const;

  /// West is beyond east if it is empty.
  const Box& bounds() const { return bounds_; }

 private:
  explicit OracleShape(GEOSGeom_t* shape);

  bool meets_plain(const Box& box) const;

  std::shared_ptr<GEOSGeom_t> shape_;
  Box bounds_{1, 1, -1, -1};
};

}  // namespace varve::test
