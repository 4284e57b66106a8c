#include "tools/peers/prepared_polygon.h"

namespace varve::peers {
namespace {

GEOSGeometry* make_polygon(GEOSContextHandle_t context, const std::vector<Point>& points) {
  const auto size = static_cast<unsigned>(points.size());
  GEOSCoordSequence* const ring = GEOSCoordSeq_create_r(context, size, 2);
  for (unsigned i = 0; i < size; ++i)
    GEOSCoordSeq_setXY_r(context, ring, i, points[i].x, points[i].y);
  return GEOSGeom_createPolygon_r(context, GEOSGeom_createLinearRing_r(context, ring), nullptr, 0);
}

}  // namespace

PreparedPolygon::PreparedPolygon(const Geometry& polygon)
    : context_(GEOS_init_r()),
      polygon_(make_polygon(context_, polygon.outline().points)),
      prepared_(GEOSPrepare_r(context_, polygon_)) {}

PreparedPolygon::~PreparedPolygon() {
  GEOSPreparedGeom_destroy_r(context_, prepared_);
  GEOSGeom_destroy_r(context_, polygon_);
  GEOS_finish_r(context_);
}

bool PreparedPolygon::meets(double x, double y) const {
  GEOSGeometry* const point = GEOSGeom_createPointFromXY_r(context_, x, y);
  const bool result = GEOSPreparedIntersects_r(context_, prepared_, point) == 1;
  GEOSGeom_destroy_r(context_, point);
  return result;
}

}  // namespace varve::peers
