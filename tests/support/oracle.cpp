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

bool OracleShape::is_same_as(const OracleShape& other) const {
  return truth(
      GEOSEqualsExact_r(context(), unwrapped(shape_.get()), unwrapped(other.shape_.get()), 0));
}

}  // namespace varve::test
