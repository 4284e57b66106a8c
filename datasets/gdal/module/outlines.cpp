#include "datasets/gdal/module/outlines.h"

#include <fmt/core.h>

#include <memory>

#include "datasets/text/errors.h"

namespace varve::datasets::gdal {
namespace {

void append_point(Outline& outline, const OGRPoint& point, bool has_z) {
  outline.points.push_back(
      {point.getX(), point.getY(), has_z ? std::optional(point.getZ()) : std::nullopt});
}

void append_linear(Outline& outline, const OGRGeometry& geometry);

template <class Container>
void append_parts(Outline& outline, GeometryType type, const Container& container) {
  const std::size_t part = outline.parts.size();
  outline.parts.push_back({type, 0});
  for (const OGRGeometry* const element : container) {
    append_linear(outline, *element);
    ++outline.parts[part].size;
  }
}

void append_linear(Outline& outline, const OGRGeometry& geometry) {
  const bool has_z = geometry.Is3D() != 0;
  switch (const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType())) {
    case wkbPoint:
      outline.parts.push_back({GeometryType::point, geometry.IsEmpty() != 0 ? 0U : 1U});
      if (geometry.IsEmpty() == 0) append_point(outline, *geometry.toPoint(), has_z);
      return;
    case wkbLineString:
      outline.parts.push_back(
          {GeometryType::line_string,
           static_cast<std::uint32_t>(geometry.toLineString()->getNumPoints())});
      for (const OGRPoint& point : *geometry.toLineString()) append_point(outline, point, has_z);
      return;
    case wkbPolygon:
    case wkbTriangle:
      return append_parts(outline, GeometryType::polygon, *geometry.toPolygon());
    case wkbPolyhedralSurface:
    case wkbTIN:
      return append_parts(outline, GeometryType::multi_polygon, *geometry.toPolyhedralSurface());
    case wkbMultiPoint:
    case wkbMultiLineString:
    case wkbMultiPolygon:
    case wkbGeometryCollection:  // Both enums use WKB's type codes.
      return append_parts(outline, static_cast<GeometryType>(type),
                          *geometry.toGeometryCollection());
    default:
      throw_invalid_input(fmt::format("a {} cannot be stored", geometry.getGeometryName()));
  }
}

}  // namespace

Outline outline_of(const OGRGeometry& geometry) {
  Outline outline;
  if (geometry.hasCurveGeometry() == 0) {
    append_linear(outline, geometry);
    return outline;
  }
  const std::unique_ptr<OGRGeometry> linear(geometry.getLinearGeometry());
  if (!linear) throw_invalid_input("its curves cannot be made into lines");
  append_linear(outline, *linear);
  return outline;
}

}  // namespace varve::datasets::gdal
