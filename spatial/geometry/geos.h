#pragma once

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "spatial/geometry/outline.h"
#include "varve/query.h"

namespace varve::spatial {

/// Beyond this the products that GEOS takes could overflow.
inline constexpr Box safe_area{-1e150, -1e150, 1e150, 1e150};

/// A GEOS context, whose failures throw. For one thread at a time; it must outlive what it makes.
class Geos {
 public:
  struct Destroy {
    GEOSContextHandle_t context;

    void operator()(GEOSGeometry* shape) const { GEOSGeom_destroy_r(context, shape); }
    void operator()(const GEOSPreparedGeometry* shape) const {
      GEOSPreparedGeom_destroy_r(context, shape);
    }
  };

  using Shape = std::unique_ptr<GEOSGeometry, Destroy>;

  /// A shape that is to be tested many times.
  struct Prepared {
    Shape shape;
    std::unique_ptr<const GEOSPreparedGeometry, Destroy> index;
  };

  Geos();
  Geos(const Geos&) = delete;
  Geos& operator=(const Geos&) = delete;
  ~Geos() { GEOS_finish_r(context_); }

  /// The points, lines and polygons of an outline that are not empty, moved east by `shift`.
  std::vector<Shape> parts(const Outline& outline, double shift = 0);

  /// All that the parts cover, as one valid shape: GEOS may throw on any other, or misjudge it.
  /// Parts that need no repair keep their coordinates.
  Shape whole(std::vector<Shape> parts);

  Prepared prepare(Shape shape);

  /// Whether `shape` PREDICATE `other`, for any predicate but `envelope`. Only for `intersects`
  /// may the shape be an invalid part.
  bool holds(const Shape& shape, Predicate predicate, const Prepared& other);

  /// On which side of the line from `a` to `b` a point lies: 1 left, -1 right, 0 on it.
  int side(const Point& a, const Point& b, double x, double y);

 private:
  [[noreturn]] void fail() const;
  Shape own(GEOSGeometry* shape) const;
  GEOSCoordSequence* sequence(std::span<const Point> points, double shift);
  Shape polygon(OutlineReader& reader, std::uint32_t rings, double shift);
  Shape collect(int type, std::vector<Shape> parts);
  Shape copy(const GEOSGeometry* shape) { return own(GEOSGeom_clone_r(context_, shape)); }
  bool is_valid(const Shape& shape) { return GEOSisValid_r(context_, shape.get()) == 1; }
  char ask(const GEOSGeometry* shape, Predicate predicate, const Prepared& other);

  GEOSContextHandle_t context_;
  std::string message_;
  std::vector<double> coordinates_;
};

}  // namespace varve::spatial
