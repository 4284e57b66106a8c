#include "tests/support/oracle.h"

#include <geos_c.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace varve::test {
namespace {

GEOSContextHandle_t context() {
  thread_local const std::unique_ptr<GEOSContextHandle_HS, void (*)(GEOSContextHandle_t)> handle(
      GEOS_init_r(), GEOS_finish_r);
  return handle.get();
}

bool truth(char answer) {
  if (answer == 2) throw std::runtime_error("GEOS failed");
  return answer == 1;
}

bool intersects(const GEOSGeometry* shape, const GEOSGeometry* window) {
  if (GEOSGeomTypeId_r(context(), shape) < GEOS_MULTIPOINT)
    return truth(GEOSIntersects_r(context(), shape, window));
  for (int i = 0; i < GEOSGetNumGeometries_r(context(), shape); ++i) {
    if (intersects(GEOSGetGeometryN_r(context(), shape, i), window)) return true;
  }
  return false;
}

const GEOSGeometry* unwrapped(const GEOSGeometry* shape) {
  const bool is_wrapper = GEOSGeomTypeId_r(context(), shape) == GEOS_MULTIPOLYGON &&
                          GEOSGetNumGeometries_r(context(), shape) == 1;
  return is_wrapper ? GEOSGetGeometryN_r(context(), shape, 0) : shape;
}

GEOSGeometry* shape_of(const Box& box) {
  if (box.west < box.east && box.south < box.north) {
    return GEOSGeom_createRectangle_r(context(), box.west, box.south, box.east, box.north);
  }
  if (box.west == box.east && box.south == box.north)
    return GEOSGeom_createPointFromXY_r(context(), box.west, box.south);
  GEOSCoordSequence* const ends = GEOSCoordSeq_create_r(context(), 2, 2);
  GEOSCoordSeq_setXY_r(context(), ends, 0, box.west, box.south);
  GEOSCoordSeq_setXY_r(context(), ends, 1, box.east, box.north);
  return GEOSGeom_createLineString_r(context(), ends);
}

GEOSGeometry* required(GEOSGeometry* shape, const std::string& text) {
  if (shape == nullptr) throw std::runtime_error("GEOS cannot read " + text);
  return shape;
}

}  // namespace

OracleShape::OracleShape(GEOSGeom_t* shape)
    : shape_(shape, [](GEOSGeometry* owned) { GEOSGeom_destroy_r(context(), owned); }) {
  if (truth(GEOSisEmpty_r(context(), shape))) return;
  GEOSGeom_getExtent_r(context(), shape, &bounds_.west, &bounds_.south, &bounds_.east,
                       &bounds_.north);
}

OracleShape OracleShape::from_wkt(const std::string& text) {
  return OracleShape(
      required(GEOSGeomFromWKT_r(context(), text.empty() ? "POINT EMPTY" : text.c_str()), text));
}

OracleShape OracleShape::from_geojson(const std::string& text) {
  GEOSGeoJSONReader* const reader = GEOSGeoJSONReader_create_r(context());
  GEOSGeometry* const shape = GEOSGeoJSONReader_readGeometry_r(context(), reader, text.c_str());
  GEOSGeoJSONReader_destroy_r(context(), reader);
  return OracleShape(required(shape, text));
}

bool OracleShape::meets_plain(const Box& box) const {
  if (box.west > box.east || box.west > bounds_.east || box.east < bounds_.west ||
      box.south > bounds_.north || box.north < bounds_.south) {
    return false;
  }
  return intersects(shape_.get(), OracleShape(shape_of(box)).shape_.get());
}

bool OracleShape::meets(const Box& window) const {
  const auto [west, south, east, north] = window;
  if (west > east) return meets({west, south, 180, north}) || meets({-180, south, east, north});
  const double beyond = std::nextafter(180.0, 360.0);
  return meets_plain(window) ||
         meets_plain({std::max(west + 360, beyond), south, east + 360, north}) ||
         meets_plain({west - 360, south, std::min(east - 360, -beyond), north});
}

OracleShape OracleShape::united(bool eastward) const {
  double shift = eastward && bounds_.west < -90 ? 360 : 0;
  const auto move = [](double* x, double* /*y*/, void* by) {
    *x += *static_cast<double*>(by);
    return 1;
  };
  OracleShape moved(GEOSGeom_transformXY_r(context(), shape_.get(), move, &shift));
  if (GEOSGeomTypeId_r(context(), shape_.get()) != GEOS_GEOMETRYCOLLECTION) return moved;
  return OracleShape(GEOSUnaryUnion_r(context(), moved.shape_.get()));
}

bool OracleShape::holds(Predicate predicate, const OracleShape& other) const {
  if (bounds_.west > bounds_.east || other.bounds_.west > other.bounds_.east) return false;
  if (predicate == Predicate::envelope) {
    const auto [west, south, east, north] = other.bounds_;
    const OracleShape box(shape_of(bounds_));
    return box.meets(other.bounds_) ||
           (east > 180 && box.meets({std::max(west, 180.0) - 360, south, east - 360, north})) ||
           (west < -180 && box.meets({west + 360, south, std::min(east, -180.0) + 360, north}));
  }
  const bool passes = std::min(bounds_.west, other.bounds_.west) < -180 ||
                      std::max(bounds_.east, other.bounds_.east) > 180;
  char* const matrix =
      GEOSRelate_r(context(), united(passes).shape_.get(), other.united(passes).shape_.get());
  if (matrix == nullptr) throw std::runtime_error("GEOS failed");
  const bool answer = matrix_implies(matrix, predicate);
  GEOSFree_r(context(), matrix);
  return answer;
}

bool matrix_implies(std::string_view matrix, Predicate predicate) {
  const auto is = [&](std::string_view pattern) {
    return std::ranges::equal(matrix, pattern, [](char cell, char wanted) {
      return wanted == '*' || (wanted == 'T' ? cell != 'F' : cell == wanted);
    });
  };
  const auto dimension = [&](std::initializer_list<std::size_t> interior) {
    int highest = 0;
    for (const std::size_t cell : interior)
      highest = std::max(highest, matrix[cell] == 'F' ? 0 : matrix[cell] - '0');
    return highest;
  };
  const int first = dimension({0, 1, 2});
  const int second = dimension({0, 3, 6});
  const bool meet = !is("FF*FF****");
  const bool are_lines = first == 1 && second == 1;
  switch (predicate) {
    case Predicate::within:
      return is("T*F**F***");
    case Predicate::contains:
      return is("T*****FF*");
    case Predicate::covers:
      return meet && is("******FF*");
    case Predicate::covered_by:
      return meet && is("**F**F***");
    case Predicate::touches:
      return meet && is("F********");
    case Predicate::crosses:
      if (first == second) return are_lines && is("0********");
      return is(first < second ? "T*T******" : "T*****T**");
    case Predicate::overlaps:
      return first == second && is(are_lines ? "1*T***T**" : "T*T***T**");
    case Predicate::equals:
      return is("T*F**FFF*");
    default:
      return meet;
  }
}

bool OracleShape::covers_the_same_as(const OracleShape& other) const {
  return truth(GEOSEquals_r(context(), shape_.get(), other.shape_.get()));
}

bool OracleShape::is_same_as(const OracleShape& other) const {
  return truth(
      GEOSEqualsExact_r(context(), unwrapped(shape_.get()), unwrapped(other.shape_.get()), 0));
}

}  // namespace varve::test
