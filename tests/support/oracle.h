#pragma once

#include <memory>
#include <string>

#include "varve/query.h"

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

  /// By the DE-9IM matrix of GEOS's plain `relate`. Both shapes must be valid and small: if either
  /// passes the antimeridian, they are first brought to one side of it.
  bool holds(Predicate predicate, const OracleShape& other) const;

  /// The same coordinates in the same order, where a MultiPolygon of one part equals that part.
  bool is_same_as(const OracleShape& other) const;

  /// The same set of points, however they are ordered.
  bool covers_the_same_as(const OracleShape& other) const;

  /// West is beyond east if it is empty.
  const Box& bounds() const { return bounds_; }

  bool is_valid() const;

 private:
  explicit OracleShape(GEOSGeom_t* shape);

  bool meets_plain(const Box& box) const;
  OracleShape united(bool eastward) const;

  std::shared_ptr<GEOSGeom_t> shape_;
  Box bounds_{1, 1, -1, -1};
};

/// What the Simple Features standard makes of a DE-9IM matrix, for any predicate but `envelope`.
bool matrix_implies(std::string_view matrix, Predicate predicate);

}  // namespace varve::test
