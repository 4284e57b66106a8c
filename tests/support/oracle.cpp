#include "tests/support/oracle.h"

#include <geos_c.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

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

using Pieces = std::vector<std::shared_ptr<const GEOSGeometry>>;

/// Each point of a united collection, and then all the rest as one piece. GEOS 3.11 takes such a
/// point for an area if the collection has a polygon too and the point is on the other's boundary.
Pieces pieces_of(const GEOSGeometry* shape) {
  const auto destroy = [](GEOSGeometry* owned) { GEOSGeom_destroy_r(context(), owned); };
  Pieces pieces;
  if (GEOSGeomTypeId_r(context(), shape) != GEOS_GEOMETRYCOLLECTION) {
    pieces.emplace_back(GEOSGeom_clone_r(context(), shape), destroy);
    return pieces;
  }
  std::vector<GEOSGeometry*> rest;
  for (int i = 0; i < GEOSGetNumGeometries_r(context(), shape); ++i) {
    GEOSGeometry* const part = GEOSGeom_clone_r(context(), GEOSGetGeometryN_r(context(), shape, i));
    if (GEOSGeomTypeId_r(context(), part) == GEOS_POINT) {
      pieces.emplace_back(part, destroy);
    } else {
      rest.push_back(part);
    }
  }
  if (rest.empty()) return pieces;
  pieces.emplace_back(GEOSGeom_createCollection_r(context(), GEOS_GEOMETRYCOLLECTION, rest.data(),
                                                  static_cast<unsigned>(rest.size())),
                      destroy);
  return pieces;
}

/// The DE-9IM matrix of two pieces, with a space for F so that the cells are ordered.
std::string ordered_matrix(const GEOSGeometry* a, const GEOSGeometry* b) {
  char* const cells = GEOSRelate_r(context(), a, b);
  if (cells == nullptr) throw std::runtime_error("GEOS failed");
  std::string matrix = cells;
  GEOSFree_r(context(), cells);
  std::ranges::replace(matrix, 'F', ' ');
  return matrix;
}

/// Two shapes meet as any two of their pieces do. A piece lies outside the other shape as far as it
/// lies outside each piece of that.
std::string matrix_of(const Pieces& first, const Pieces& second) {
  std::string matrix = "        2";
  std::vector<std::string> first_outside(first.size(), "222222222");
  std::vector<std::string> second_outside(second.size(), "222222222");
  for (std::size_t a = 0; a < first.size(); ++a) {
    for (std::size_t b = 0; b < second.size(); ++b) {
      const std::string pair = ordered_matrix(first[a].get(), second[b].get());
      for (const unsigned i : {0U, 1U, 3U, 4U}) matrix[i] = std::max(matrix[i], pair[i]);
      for (const unsigned i : {2U, 5U})
        first_outside[a][i] = std::min(first_outside[a][i], pair[i]);
      for (const unsigned i : {6U, 7U})
        second_outside[b][i] = std::min(second_outside[b][i], pair[i]);
    }
  }
  for (const std::string& piece : first_outside) {
    for (const unsigned i : {2U, 5U}) matrix[i] = std::max(matrix[i], piece[i]);
  }
  for (const std::string& piece : second_outside) {
    for (const unsigned i : {6U, 7U}) matrix[i] = std::max(matrix[i], piece[i]);
  }
  std::ranges::replace(matrix, ' ', 'F');
  return matrix;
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
  const OracleShape first = united(passes);
  const OracleShape second = other.united(passes);
  return matrix_implies(matrix_of(pieces_of(first.shape_.get()), pieces_of(second.shape_.get())),
                        predicate);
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

bool OracleShape::is_valid() const { return truth(GEOSisValid_r(context(), shape_.get())); }

bool OracleShape::covers_the_same_as(const OracleShape& other) const {
  return truth(GEOSEquals_r(context(), shape_.get(), other.shape_.get()));
}

bool OracleShape::is_same_as(const OracleShape& other) const {
  return truth(
      GEOSEqualsExact_r(context(), unwrapped(shape_.get()), unwrapped(other.shape_.get()), 0));
}

}  // namespace varve::test
