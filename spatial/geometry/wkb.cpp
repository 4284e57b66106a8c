#include "spatial/geometry/wkb.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "core/base/coding.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/errors.h"

namespace varve::spatial {
namespace {

// ISO adds thousands to the type for Z and M, and PostGIS sets its highest bits.
constexpr std::uint32_t iso_z = 1000;
constexpr std::uint32_t extended_z = 1U << 31;
constexpr std::uint32_t extended_m = 1U << 30;
constexpr std::uint32_t extended_srid = 1U << 29;

constexpr double no_number = std::numeric_limits<double>::quiet_NaN();

class WkbReader {
 public:
  explicit WkbReader(std::string_view bytes) : size_(bytes.size()), rest_(bytes) {}

  WkbGeometry read(const WarningHandler& on_warning) {
    read_geometry(1);
    if (!rest_.empty()) fail("more follows the geometry");
    if (had_measures_ && on_warning) on_warning("measures (M) were dropped");
    return std::move(result_);
  }

 private:
  void read_geometry(int depth) {
    if (depth > Geometry::max_depth)
      fail(fmt::format("it is nested more than {} deep", Geometry::max_depth));
    const GeometryType type = read_header();
    if (type == GeometryType::point) return read_point();
    if (type == GeometryType::line_string) return read_line();
    const auto size = take<std::uint32_t>();
    result_.outline.parts.push_back({type, size});
    for (std::uint32_t i = 0; i < size; ++i)
      type == GeometryType::polygon ? read_line() : read_geometry(depth + 1);
  }

  GeometryType read_header() {
    constexpr std::uint32_t polyhedral_surface = 15;
    constexpr std::uint32_t triangle = 17;
    const auto order = take<std::uint8_t>();
    if (order > 1) fail("the byte order is neither 0 nor 1");
    is_big_endian_ = order == 0;
    const auto word = take<std::uint32_t>();
    if ((word & extended_srid) != 0) result_.srid = take<std::uint32_t>();
    const std::uint32_t code = word % extended_srid;
    has_z_ = (word & extended_z) != 0 || code / iso_z % 2 == 1;
    has_m_ = (word & extended_m) != 0 || code / iso_z >= 2;
    const std::uint32_t type = code < 4 * iso_z ? code % iso_z : 0;
    if (type == 0 || type > triangle) fail(fmt::format("there is no type {}", code));
    if (type == triangle) return GeometryType::polygon;
    if (type >= polyhedral_surface) return GeometryType::multi_polygon;
    if (type > static_cast<std::uint32_t>(GeometryType::geometry_collection))
      fail("it has curves; make lines of them first, as with ST_CurveToLine");
    return static_cast<GeometryType>(type);
  }

  void read_point() {
    const Point point = take_position();
    const bool is_empty = std::isnan(point.x) && std::isnan(point.y);
    result_.outline.parts.push_back({GeometryType::point, is_empty ? 0U : 1U});
    if (!is_empty) result_.outline.points.push_back(point);
  }

  void read_line() {
    const auto size = take<std::uint32_t>();
    result_.outline.parts.push_back({GeometryType::line_string, size});
    for (std::uint32_t i = 0; i < size; ++i) result_.outline.points.push_back(take_position());
  }

  Point take_position() {
    Point point{take<double>(), take<double>()};
    if (const double z = has_z_ ? take<double>() : no_number; !std::isnan(z)) point.z = z;
    if (has_m_) take<double>();
    had_measures_ = had_measures_ || has_m_;
    return point;
  }

  template <class Number>
  Number take() {
    std::array<char, sizeof(Number)> bytes{};
    if (rest_.size() < bytes.size()) fail("it is cut short");
    rest_.remove_prefix(rest_.copy(bytes.data(), bytes.size()));
    if (is_big_endian_) std::ranges::reverse(bytes);
    return std::bit_cast<Number>(bytes);
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw_invalid_argument(fmt::format("WKB, byte {}: {}", size_ - rest_.size(), cause));
  }

  std::size_t size_;
  std::string_view rest_;
  WkbGeometry result_;
  bool had_measures_ = false;

  // Of the innermost geometry.
  bool is_big_endian_ = false;
  bool has_z_ = false;
  bool has_m_ = false;
};

void put_wkb_position(std::string& out, const Point& point, bool has_z) {
  core::put_fixed(out, point.x);
  core::put_fixed(out, point.y);
  if (has_z) core::put_fixed(out, point.z.value_or(no_number));
}

void put_wkb_part(std::string& out, OutlineReader& reader, bool has_z, bool is_ring) {
  const auto [type, size] = reader.part();
  if (!is_ring) {
    out += '\1';
    core::put_fixed(out, static_cast<std::uint32_t>(type) + (has_z ? iso_z : 0));
  }
  if (type != GeometryType::point) {
    core::put_fixed(out, size);
  } else if (size == 0) {
    put_wkb_position(out, {no_number, no_number}, has_z);
  }
  if (holds_points(type)) {
    for (const Point& point : reader.points(size)) put_wkb_position(out, point, has_z);
    return;
  }
  for (std::uint32_t i = 0; i < size; ++i)
    put_wkb_part(out, reader, has_z, type == GeometryType::polygon);
}

}  // namespace

WkbGeometry read_wkb(std::string_view bytes, const WarningHandler& on_warning) {
  return WkbReader(bytes).read(on_warning);
}

std::string write_wkb(const Outline& outline) {
  const bool has_z =
      std::ranges::any_of(outline.points, [](const Point& point) { return point.z.has_value(); });
  std::string bytes;
  OutlineReader reader(outline);
  if (reader.has_parts()) put_wkb_part(bytes, reader, has_z, false);
  return bytes;
}

}  // namespace varve::spatial
