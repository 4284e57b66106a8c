#pragma once

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "spatial/outline.h"

namespace varve::spatial {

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

  /// A rectangle or, if the box has no width or no height, a line or a point.
  Shape box(const Box& box);
  Shape line(std::span<const Point> points);

  /// Takes the rings from the reader.
  Shape polygon(OutlineReader& reader, std::uint32_t rings);

  Prepared prepare(Shape shape);
  bool intersects(const Prepared& a, const Shape& b);

 private:
  [[noreturn]] void fail() const;
  Shape own(GEOSGeometry* shape) const;
  GEOSCoordSequence* sequence(std::span<const Point> points);

  GEOSContextHandle_t context_;
  std::string message_;
  std::vector<double> coordinates_;
};

}  // namespace varve::spatial
