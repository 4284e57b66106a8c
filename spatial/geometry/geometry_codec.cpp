#include "spatial/geometry/geometry_codec.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

#include "core/base/coding.h"
#include "rtree/entry/boxes.h"
#include "spatial/geometry/outline.h"

namespace varve::spatial {
namespace {

constexpr std::string_view geometry_origin = "a geometry";

// The first number of a geometry is its first part above these flags.
constexpr std::uint64_t scaled_flag = 1;
constexpr std::uint64_t z_flag = 2;
constexpr int flag_bits = 2;
constexpr int type_bits = 3;

constexpr double scale = 1e7;

/// Scaled numbers stay far within what a double holds exactly.
constexpr double max_scaled = 1e8;

std::int64_t scaled(double value) {
  return static_cast<std::int64_t>(value * scale + std::copysign(0.5, value));
}

double unscaled(std::int64_t number) { return static_cast<double>(number) / scale; }

bool scales_exactly(double value) {
  return std::abs(value) <= max_scaled && std::bit_cast<std::uint64_t>(unscaled(scaled(value))) ==
                                              std::bit_cast<std::uint64_t>(value);
}

std::uint64_t number_of(Outline::Part part) {
  return std::uint64_t{part.size} << type_bits | static_cast<std::uint64_t>(part.type);
}

Outline::Part part_of(std::uint64_t number) {
  return {static_cast<GeometryType>(number % (1U << type_bits)),
          static_cast<std::uint32_t>(number >> type_bits)};
}

/// Reads the parts after the first number, and returns how many points they have.
template <class OnPart>
std::uint64_t decode_parts(core::Decoder& in, std::uint64_t first, const OnPart& on_part) {
  std::uint64_t points = 0;
  std::uint64_t parts_left = 0;
  for (Outline::Part part = part_of(first >> flag_bits);; part = part_of(in.varint())) {
    on_part(part);
    (holds_points(part.type) ? points : parts_left) += part.size;
    if (parts_left-- == 0) return points;
  }
}

template <class OnPart, class OnPoint>
void decode(std::string_view bytes, const OnPart& on_part, const OnPoint& on_point) {
  if (bytes.empty()) return;
  core::Decoder in(bytes, geometry_origin);
  const std::uint64_t first = in.varint();
  std::uint64_t x = 0;  // Unsigned, so that no input can overflow them.
  std::uint64_t y = 0;
  for (std::uint64_t points = decode_parts(in, first, on_part); points > 0; --points) {
    Point point;
    if ((first & scaled_flag) != 0) {
      x += static_cast<std::uint64_t>(in.signed_varint());
      y += static_cast<std::uint64_t>(in.signed_varint());
      point = {unscaled(static_cast<std::int64_t>(x)), unscaled(static_cast<std::int64_t>(y))};
    } else {
      point = {in.fixed<double>(), in.fixed<double>()};
    }
    if ((first & z_flag) != 0) {
      if (const auto z = in.fixed<double>(); !std::isnan(z)) point.z = z;
    }
    on_point(point);
  }
}

}  // namespace

std::optional<std::int64_t> in_ten_millionths(double value) {
  return scales_exactly(value) ? std::optional(scaled(value)) : std::nullopt;
}

std::string encode_geometry(std::span<const Outline::Part> parts, std::span<const Point> points) {
  if (parts.empty()) return {};
  const bool has_z =
      std::ranges::any_of(points, [](const Point& point) { return point.z.has_value(); });
  const bool is_scaled = std::ranges::all_of(points, [](const Point& point) {
    return scales_exactly(point.x) && scales_exactly(point.y);
  });

  // Written in stretches, since appending byte by byte would take most of the time.
  constexpr std::size_t max_point_size = 2 * core::max_varint_size + sizeof(double);
  std::array<char, 16 * max_point_size> stretch;
  char* end = stretch.data();
  const auto write_double = [&](double value) {
    end = std::ranges::copy(core::bytes_of_value(value), end).out;
  };
  std::string bytes;
  core::put_varint(bytes, number_of(parts.front()) << flag_bits | (has_z ? z_flag : 0) |
                              (is_scaled ? scaled_flag : 0));
  for (const Outline::Part part : parts.subspan(1)) core::put_varint(bytes, number_of(part));
  std::array<std::int64_t, 2> last{};
  for (const Point& point : points) {
    if (end > &stretch[stretch.size() - max_point_size])
      bytes.append(stretch.data(), std::exchange(end, stretch.data()));
    if (is_scaled) {
      const std::array<std::int64_t, 2> next = {scaled(point.x), scaled(point.y)};
      end = core::write_varint(end, core::zigzag(next[0] - last[0]));
      end = core::write_varint(end, core::zigzag(next[1] - last[1]));
      last = next;
    } else {
      write_double(point.x);
      write_double(point.y);
    }
    if (has_z) write_double(point.z.value_or(std::numeric_limits<double>::quiet_NaN()));
  }
  bytes.append(stretch.data(), end);
  return bytes;
}

Outline decode_geometry(std::string_view bytes, Outline recycled) {
  recycled.parts.clear();
  recycled.points.clear();
  decode(
      bytes, [&](Outline::Part part) { recycled.parts.push_back(part); },
      [&](const Point& point) { recycled.points.push_back(point); });
  return recycled;
}

GeometryType encoded_type(std::string_view bytes) {
  if (bytes.empty()) return GeometryType::none;
  return part_of(core::Decoder(bytes, geometry_origin).varint() >> flag_bits).type;
}

std::uint64_t encoded_points(std::string_view bytes) {
  if (bytes.empty()) return 0;
  core::Decoder in(bytes, geometry_origin);
  return decode_parts(in, in.varint(), [](Outline::Part) {});
}

std::optional<Box> encoded_bounds(std::string_view bytes) {
  Box box = rtree::no_box;
  decode(
      bytes, [](Outline::Part) {},
      [&](const Point& point) { box = rtree::unite(box, {point.x, point.y, point.x, point.y}); });
  return box.west <= box.east ? std::optional(box) : std::nullopt;
}

}  // namespace varve::spatial
