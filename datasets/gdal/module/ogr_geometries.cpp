#include "datasets/gdal/module/ogr_geometries.h"

#include "spatial/geometry/outline.h"

namespace varve::datasets::gdal {
namespace {

OGRPoint ogr_point_of(const Point& point) {
  return point.z ? OGRPoint(point.x, point.y, *point.z) : OGRPoint(point.x, point.y);
}

template <class Line>
std::unique_ptr<Line> ogr_line_of(std::span<const Point> points) {
  auto line = std::make_unique<Line>();
  line->setNumPoints(static_cast<int>(points.size()));
  int index = 0;
  for (const Point& point : points) {
    if (point.z) line->setZ(index, *point.z);
    line->setPoint(index++, point.x, point.y);
  }
  return line;
}

std::unique_ptr<OGRGeometry> take_geometry(spatial::OutlineReader& reader) {
  const auto [type, size] = reader.part();
  if (type == GeometryType::line_string) return ogr_line_of<OGRLineString>(reader.points(size));
  if (type == GeometryType::point)
    return std::make_unique<OGRPoint>(size == 0 ? OGRPoint() : ogr_point_of(reader.points(1)[0]));
  // Both enums use WKB's type codes.
  std::unique_ptr<OGRGeometry> whole(
      OGRGeometryFactory::createGeometry(static_cast<OGRwkbGeometryType>(type)));
  for (std::uint32_t i = 0; i < size; ++i) {
    if (type == GeometryType::polygon) {
      const std::span<const Point> ring = reader.points(reader.part().size);
      whole->toPolygon()->addRingDirectly(ogr_line_of<OGRLinearRing>(ring).release());
    } else {
      whole->toGeometryCollection()->addGeometryDirectly(take_geometry(reader).release());
    }
  }
  return whole;
}

}  // namespace

std::unique_ptr<OGRGeometry> ogr_geometry_of(const Outline& outline) {
  spatial::OutlineReader reader(outline);
  return reader.has_parts() ? take_geometry(reader) : nullptr;
}

}  // namespace varve::datasets::gdal
