#include "spatial/geometry/geos.h"

#include <algorithm>
#include <new>

#include "varve/error.h"

namespace varve::spatial {
namespace {

/// What a GEOS predicate returns if it has thrown.
constexpr char no_answer = 2;

int multiple_of(int type) {
  if (type == GEOS_POINT) return GEOS_MULTIPOINT;
  return type == GEOS_POLYGON ? GEOS_MULTIPOLYGON : GEOS_MULTILINESTRING;
}

std::vector<GEOSGeometry*> released(std::vector<Geos::Shape> shapes) {
  std::vector<GEOSGeometry*> given(shapes.size());
  std::ranges::transform(shapes, given.begin(), &Geos::Shape::release);
  return given;
}

}  // namespace

Geos::Geos() : context_(GEOS_init_r()) {
  if (context_ == nullptr) throw std::bad_alloc();
  GEOSContext_setErrorMessageHandler_r(
      context_,
      [](const char* message, void* self) { static_cast<Geos*>(self)->message_ = message; }, this);
}

void Geos::fail() const {
  if (message_ == std::bad_alloc().what()) throw std::bad_alloc();
  throw Error(ErrorCode::internal, "GEOS cannot test a geometry: " + message_);
}

Geos::Shape Geos::own(GEOSGeometry* shape) const {
  if (shape == nullptr) fail();
  return {shape, Destroy{context_}};
}

GEOSCoordSequence* Geos::sequence(std::span<const Point> points, double shift) {
  coordinates_.clear();
  for (const Point& point : points) {
    coordinates_.push_back(point.x + shift);
    coordinates_.push_back(point.y);
  }
  GEOSCoordSequence* const made = GEOSCoordSeq_copyFromBuffer_r(
      context_, coordinates_.data(), static_cast<unsigned>(points.size()), 0, 0);
  if (made == nullptr) fail();
  return made;
}

Geos::Shape Geos::polygon(OutlineReader& reader, std::uint32_t rings, double shift) {
  std::vector<Shape> owned;
  owned.reserve(rings);
  for (std::uint32_t i = 0; i < rings; ++i) {
    owned.push_back(own(
        GEOSGeom_createLinearRing_r(context_, sequence(reader.points(reader.part().size), shift))));
  }
  std::vector<GEOSGeometry*> given = released(std::move(owned));
  return own(GEOSGeom_createPolygon_r(context_, given.front(), given.data() + 1, rings - 1));
}

std::vector<Geos::Shape> Geos::parts(const Outline& outline, double shift) {
  std::vector<Shape> found;
  for (OutlineReader reader(outline); reader.has_parts();) {
    const auto [type, size] = reader.part();
    if (size == 0) continue;
    if (type == GeometryType::point) {
      found.push_back(own(GEOSGeom_createPoint_r(context_, sequence(reader.points(size), shift))));
    } else if (type == GeometryType::line_string) {
      found.push_back(
          own(GEOSGeom_createLineString_r(context_, sequence(reader.points(size), shift))));
    } else if (type == GeometryType::polygon) {
      Shape area = polygon(reader, size, shift);
      if (GEOSisEmpty_r(context_, area.get()) == 0) found.push_back(std::move(area));
    }
  }
  return found;
}

Geos::Shape Geos::collect(int type, std::vector<Shape> parts) {
  std::vector<GEOSGeometry*> given = released(std::move(parts));
  return own(GEOSGeom_createCollection_r(context_, type, given.data(),
                                         static_cast<unsigned>(given.size())));
}

Geos::Shape Geos::whole(std::vector<Shape> parts) {
  const auto type_of = [this](const Shape& part) { return GEOSGeomTypeId_r(context_, part.get()); };
  if (parts.size() == 1 && is_valid(parts.front())) return std::move(parts.front());
  const int type = parts.empty() ? GEOS_POINT : type_of(parts.front());
  if (std::ranges::all_of(parts, [&](const Shape& part) { return type_of(part) == type; })) {
    Shape multiple = collect(multiple_of(type), std::move(parts));
    if (is_valid(multiple)) return multiple;
    parts.clear();
    for (int i = 0; i < GEOSGetNumGeometries_r(context_, multiple.get()); ++i)
      parts.push_back(copy(GEOSGetGeometryN_r(context_, multiple.get(), i)));
  }
  // One by one: repaired together, polygons that overlap would get a hole there.
  for (Shape& part : parts) part = own(GEOSMakeValid_r(context_, part.get()));
  return own(GEOSUnaryUnion_r(context_, collect(GEOS_GEOMETRYCOLLECTION, std::move(parts)).get()));
}

Geos::Prepared Geos::prepare(Shape shape) {
  const GEOSPreparedGeometry* const index = GEOSPrepare_r(context_, shape.get());
  if (index == nullptr) fail();
  return {std::move(shape), {index, Destroy{context_}}};
}

/// GEOS has the prepared shape first, so each predicate is asked as its converse.
char Geos::ask(const GEOSGeometry* shape, Predicate predicate, const Prepared& other) {
  const GEOSPreparedGeometry* const index = other.index.get();
  switch (predicate) {
    case Predicate::within:
      return GEOSPreparedContains_r(context_, index, shape);
    case Predicate::contains:
      return GEOSPreparedWithin_r(context_, index, shape);
    case Predicate::covers:
      return GEOSPreparedCoveredBy_r(context_, index, shape);
    case Predicate::covered_by:
      return GEOSPreparedCovers_r(context_, index, shape);
    case Predicate::touches:
      return GEOSPreparedTouches_r(context_, index, shape);
    case Predicate::crosses:
      return GEOSPreparedCrosses_r(context_, index, shape);
    case Predicate::overlaps:
      return GEOSPreparedOverlaps_r(context_, index, shape);
    case Predicate::equals:
      return GEOSEquals_r(context_, other.shape.get(), shape);
    default:
      return GEOSPreparedIntersects_r(context_, index, shape);
  }
}

bool Geos::holds(const Shape& shape, Predicate predicate, const Prepared& other) {
  char answer = ask(shape.get(), predicate, other);
  if (answer == no_answer) {
    std::vector<Shape> alone;
    alone.push_back(copy(shape.get()));
    answer = ask(whole(std::move(alone)).get(), predicate, other);
  }
  if (answer == no_answer) fail();
  return answer == 1;
}

int Geos::side(const Point& a, const Point& b, double x, double y) {
  return GEOSOrientationIndex_r(context_, a.x, a.y, b.x, b.y, x, y);
}

}  // namespace varve::spatial
