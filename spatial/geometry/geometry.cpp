#include "varve/geometry.h"

#include <array>
#include <utility>

#include "spatial/geometry/degrees.h"
#include "spatial/geometry/geometry_codec.h"
#include "spatial/geometry/outline.h"
#include "spatial/geometry/wkb.h"
#include "spatial/geometry/wkt.h"
#include "spatial/text/errors.h"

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

Geometry Geometry::from_box(const Box& box) {
  if (box.south > box.north)
    spatial::throw_invalid_argument("a box has its south beyond its north");
  Point low{box.west, box.south};
  Point high{box.east, box.north};
  if (box.west > box.east) {
    if (box.west > 180 || box.east < -180)
      spatial::throw_invalid_argument("a box has its west beyond its east, and is not in degrees");
    if (box.east > 0) low.x -= spatial::turn;  // A store takes longitudes up to 360.
    if (box.east <= 0) high.x += spatial::turn;
  }
  if (low == high) return low;
  if (low.x == high.x || low.y == high.y) return line({low, high});
  return polygon({low, {high.x, low.y}, high, {low.x, high.y}});
}

Geometry Geometry::line(const std::vector<Point>& points) {
  return Geometry(
      Outline{{{GeometryType::line_string, static_cast<std::uint32_t>(points.size())}}, points});
}

Geometry Geometry::polygon(const std::vector<Point>& shell,
                           const std::vector<std::vector<Point>>& holes) {
  Outline outline{{{GeometryType::polygon, 0}}, {}};
  const auto add_ring = [&](const std::vector<Point>& ring) {
    const bool is_open =
        !ring.empty() && (ring.front().x != ring.back().x || ring.front().y != ring.back().y);
    ++outline.parts.front().size;
    outline.parts.push_back(
        {GeometryType::line_string, static_cast<std::uint32_t>(ring.size() + (is_open ? 1 : 0))});
    outline.points.insert(outline.points.end(), ring.begin(), ring.end());
    if (is_open) outline.points.push_back(ring.front());
  };
  if (!shell.empty() || !holes.empty()) add_ring(shell);
  for (const std::vector<Point>& hole : holes) add_ring(hole);
  return Geometry(outline);
}

std::optional<Point> Geometry::as_point() const {
  if (type() != GeometryType::point) return std::nullopt;
  const Outline own = outline();
  return own.points.empty() ? std::nullopt : std::optional(own.points.front());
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
