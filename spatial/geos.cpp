#include "spatial/geos.h"

#include <array>
#include <new>
#include <utility>

#include "rtree/boxes.h"
#include "spatial/rejection.h"

namespace varve::spatial {

Geos::Geos() : context_(GEOS_init_r()) {
  if (context_ == nullptr) throw std::bad_alloc();
  GEOSContext_setErrorMessageHandler_r(
      context_,
      [](const char* message, void* self) { static_cast<Geos*>(self)->message_ = message; }, this);
}

void Geos::fail() const { reject("GEOS cannot test a geometry: " + message_); }

Geos::Shape Geos::own(GEOSGeometry* shape) const {
  if (shape == nullptr) fail();
  return {shape, Destroy{context_}};
}

GEOSCoordSequence* Geos::sequence(std::span<const Point> points) {
  coordinates_.clear();
  for (const Point& point : points) {
    coordinates_.push_back(point.x);
    coordinates_.push_back(point.y);
  }
  GEOSCoordSequence* const made = GEOSCoordSeq_copyFromBuffer_r(
      context_, coordinates_.data(), static_cast<unsigned>(points.size()), 0, 0);
  if (made == nullptr) fail();
  return made;
}

Geos::Shape Geos::box(const Box& box) {
  if (rtree::is_point(box)) return own(GEOSGeom_createPointFromXY_r(context_, box.west, box.south));
  if (box.west == box.east || box.south == box.north) {
    return line(std::array{Point{box.west, box.south}, Point{box.east, box.north}});
  }
  return own(GEOSGeom_createRectangle_r(context_, box.west, box.south, box.east, box.north));
}

Geos::Shape Geos::line(std::span<const Point> points) {
  return own(GEOSGeom_createLineString_r(context_, sequence(points)));
}

Geos::Shape Geos::polygon(OutlineReader& reader, std::uint32_t rings) {
  if (rings == 0) return own(GEOSGeom_createEmptyPolygon_r(context_));
  std::vector<Shape> owned;
  owned.reserve(rings);
  for (std::uint32_t i = 0; i < rings; ++i) {
    owned.push_back(
        own(GEOSGeom_createLinearRing_r(context_, sequence(reader.points(reader.part().size)))));
  }
  std::vector<GEOSGeometry*> given(rings);
  for (std::uint32_t i = 0; i < rings; ++i) given[i] = owned[i].release();
  return own(GEOSGeom_createPolygon_r(context_, given.front(), given.data() + 1, rings - 1));
}

Geos::Prepared Geos::prepare(Shape shape) {
  const GEOSPreparedGeometry* const index = GEOSPrepare_r(context_, shape.get());
  if (index == nullptr) fail();
  return {std::move(shape), {index, Destroy{context_}}};
}

bool Geos::intersects(const Prepared& a, const Shape& b) {
  const char answer = GEOSPreparedIntersects_r(context_, a.index.get(), b.get());
  if (answer == 2) fail();
  return answer == 1;
}

}  // namespace varve::spatial
