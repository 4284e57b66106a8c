#include "varve/geometry.h"

#include <array>
#include <utility>

#include "spatial/geometry/geometry_codec.h"
#include "spatial/geometry/outline.h"
#include "spatial/geometry/wkb.h"
#include "spatial/geometry/wkt.h"

namespace varve {

Geometry::Geometry(const Point& point) {
  spatial::check_finite(point);
  constexpr std::array parts = {Outline::Part{GeometryType::point, 1}};
  bytes_.owned = spatial::encode_geometry(parts, {&point, 1});
}

Geometry::Geometry(const Outline& outline) {
  spatial::check_outline(outline);
  bytes_.owned = spatial::encode_geometry(outline.parts, outline.points);
}

Geometry Geometry::from_wkt(std::string_view text, const WarningHandler& on_warning) {
  return Geometry(spatial::read_wkt(text, on_warning));
}

std::string Geometry::to_wkt() const { return spatial::write_wkt(outline()); }

Geometry Geometry::from_wkb(std::string_view bytes, const WarningHandler& on_warning) {
  return bytes.empty() ? Geometry() : Geometry(spatial::read_wkb(bytes, on_warning).outline);
}

std::string Geometry::to_wkb() const { return spatial::write_wkb(outline()); }

GeometryType Geometry::type() const { return spatial::encoded_type(bytes_.view()); }

std::optional<Box> Geometry::bounds() const { return spatial::encoded_bounds(bytes_.view()); }

Outline Geometry::outline(Outline recycled) const {
  return spatial::decode_geometry(bytes_.view(), std::move(recycled));
}

}  // namespace varve
