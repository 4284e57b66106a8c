#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "varve/box.h"
#include "varve/error.h"

namespace varve {

/// A position: longitude and latitude, or x and y in a planar store. Z is kept but never searched.
struct Point {
  double x = 0;
  double y = 0;
  std::optional<double> z = std::nullopt;

  friend bool operator==(const Point&, const Point&) = default;
};

/// The Simple Features types, numbered as in WKB.
enum class GeometryType : std::uint8_t {
  none,
  point,
  line_string,
  polygon,
  multi_point,
  multi_line_string,
  multi_polygon,
  geometry_collection,
};

/// A geometry as two flat lists, for building one or reading its coordinates.
///
/// Each part stands before the parts inside it. A point or a line string takes the next `size`
/// points; any other part takes the next `size` parts. The rings of a polygon are line strings,
/// so a triangle is `{{polygon, 1}, {line_string, 4}}` with four points.
struct Outline {
  struct Part {
    GeometryType type = GeometryType::none;
    std::uint32_t size = 0;

    friend bool operator==(const Part&, const Part&) = default;
  };

  std::vector<Part> parts;
  std::vector<Point> points;

  friend bool operator==(const Outline&, const Outline&) = default;
};

/// Any Simple Features geometry, or none. Every coordinate is kept bit for bit.
///
/// Coordinates must be finite, a line needs two points, and a ring needs four and must be closed;
/// otherwise construction throws `invalid_argument`. A geometry may be empty, and it may cross
/// itself.
class Geometry {
 public:
  /// The maximum nesting depth of parts.
  static constexpr int max_depth = 64;

  /// No geometry.
  Geometry() = default;
  Geometry(const Point& point);
  explicit Geometry(const Outline& outline);

  /// Makes a polygon, or a line or a point if the box has no width or no height. If west is greater
  /// than east, the box crosses the antimeridian, and the result has longitudes beyond ±180. Throws
  /// `invalid_argument` if south is greater than north.
  static Geometry from_box(const Box& box);

  /// Makes a line string.
  static Geometry line(const std::vector<Point>& points);

  /// Makes a polygon. An open ring is closed by repeating its first point.
  static Geometry polygon(const std::vector<Point>& shell,
                          const std::vector<std::vector<Point>>& holes = {});

  /// Reads well-known text. Measures (M) are dropped, with a call to `on_warning`. Throws
  /// `invalid_argument`, with the place, for text that is not WKT.
  static Geometry from_wkt(std::string_view text, const WarningHandler& on_warning = {});

  /// Well-known text whose numbers read back exactly; the empty string for no geometry.
  std::string to_wkt() const;

  /// Reads well-known binary: ISO WKB, or PostGIS's EWKB, whose SRID is ignored. Empty input gives
  /// no geometry. Drops measures and throws as `from_wkt` does.
  static Geometry from_wkb(std::string_view bytes, const WarningHandler& on_warning = {});

  /// Returns little-endian ISO well-known binary; the empty string for no geometry. If only some
  /// points have a Z, the other points get a Z of NaN, which `from_wkb` drops again.
  std::string to_wkb() const;

  GeometryType type() const;

  /// Returns the position of a point; `nullopt` for an empty point and for any other type.
  std::optional<Point> as_point() const;

  /// Returns the smallest box around the coordinates; `nullopt` if there are no coordinates.
  std::optional<Box> bounds() const;

  /// Returns the geometry's parts and points. In a loop, move the previous result into `recycled`
  /// to reuse its memory.
  Outline outline(Outline recycled = {}) const;

  /// Two geometries are equal if they have the same parts and coordinates, bit for bit and in
  /// order.
  friend bool operator==(const Geometry&, const Geometry&) = default;

 private:
  friend struct detail::Access;

  /// The geometry as it is stored: see "Geometries" in docs/format.md. The feature that a `Range`
  /// shows borrows the store's bytes, so a large geometry costs nothing until it is read or copied.
  struct Bytes {
    Bytes() = default;
    Bytes(const Bytes& other) : owned(other.view()) {}
    Bytes(Bytes&& other) noexcept = default;
    Bytes& operator=(const Bytes& other) { return *this = Bytes(other); }
    Bytes& operator=(Bytes&& other) noexcept = default;
    ~Bytes() = default;

    std::string_view view() const { return borrowed.empty() ? owned : borrowed; }
    friend bool operator==(const Bytes& a, const Bytes& b) { return a.view() == b.view(); }

    std::string owned;
    std::string_view borrowed;
  };

  Bytes bytes_;
};

}  // namespace varve
