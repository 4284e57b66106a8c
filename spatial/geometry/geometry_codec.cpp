#include "spatial/geometry/geometry_codec.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "core/base/coding.h"
#include "core/base/scaling.h"
#include "rtree/entry/boxes.h"
#include "spatial/geometry/outline.h"
#include "spatial/geometry/short_steps.h"

namespace varve::spatial {
namespace {

constexpr std::string_view geometry_origin = "a geometry";

// A geometry's first varint holds its first part, shifted left past these flags.
constexpr std::uint64_t scaled_flag = 1;
constexpr std::uint64_t z_flag = 2;
constexpr int flag_bits = 2;
constexpr int type_bits = 3;

using core::scaled;
using core::scales_exactly;
using core::unscaled;

std::uint64_t number_of(Outline::Part part) {
  return std::uint64_t{part.size} << type_bits | static_cast<std::uint64_t>(part.type);
}

Outline::Part part_of(std::uint64_t number) {
  return {static_cast<GeometryType>(number % (1U << type_bits)),
          static_cast<std::uint32_t>(number >> type_bits)};
}

/// Reads the parts after the first number, and returns how many points they have.
template <class OnPart>
[[gnu::always_inline]] inline std::uint64_t decode_parts(core::Decoder& in, std::uint64_t first,
                                                         const OnPart& on_part) {
  std::uint64_t points = 0;
  std::uint64_t parts_left = 0;
  for (Outline::Part part = part_of(first >> flag_bits);; part = part_of(in.varint())) {
    on_part(part);
    (holds_points(part.type) ? points : parts_left) += part.size;
    if (parts_left-- == 0) return points;
  }
}

/// Reads the points of a geometry, in order.
class PointDecoder {
 public:
  /// `points` starts after the parts, and `first` is the geometry's first varint.
  PointDecoder(core::Decoder points, std::uint64_t first) : in_(points), first_(first) {}

  [[gnu::always_inline]] std::array<double, 2> xy() {
    if ((first_ & scaled_flag) == 0) return {in_.fixed<double>(), in_.fixed<double>()};
    const auto [dx, dy] = in_.signed_varint_pair();
    x_ += static_cast<std::uint64_t>(dx);
    y_ += static_cast<std::uint64_t>(dy);
    return {unscaled(static_cast<std::int64_t>(x_)), unscaled(static_cast<std::int64_t>(y_))};
  }

  /// Writes up to `most` of the next points as `spatial::write_short_steps` does, if it applies.
  std::uint32_t write_short_steps(std::string_view geometry, std::uint32_t most, char* out) {
    if (most == 0 || (first_ & (scaled_flag | z_flag)) != scaled_flag) return 0;
    const std::size_t offset = geometry.size() - in_.rest().size();
    StepCursor cursor{offset, {x_, y_}};
    const std::uint32_t count = spatial::write_short_steps(geometry, cursor, most, out);
    in_.take(cursor.offset - offset);
    x_ = cursor.last[0];
    y_ = cursor.last[1];
    return count;
  }

  bool has_z() const { return (first_ & z_flag) != 0; }

  /// Call it after each `xy` if the geometry `has_z`. NaN for a point that has none.
  [[gnu::always_inline]] double z() { return in_.fixed<double>(); }

 private:
  core::Decoder in_;
  std::uint64_t first_;
  std::uint64_t x_ = 0;  // Unsigned, so that no input can overflow them.
  std::uint64_t y_ = 0;
};

template <class OnPart, class OnPoint>
void decode(std::string_view bytes, const OnPart& on_part, const OnPoint& on_point) {
  if (bytes.empty()) return;
  core::Decoder in(bytes, geometry_origin);
  const std::uint64_t first = in.varint();
  std::uint64_t left = decode_parts(in, first, on_part);
  for (PointDecoder points(in, first); left > 0; --left) {
    const auto [x, y] = points.xy();
    Point point{x, y};
    if (points.has_z()) {
      if (const double z = points.z(); !std::isnan(z)) point.z = z;
    }
    on_point(point);
  }
}

/// Tells how much WKB each part of one geometry has before its points.
class WkbHeads {
 public:
  /// Takes the geometry's first varint.
  explicit WkbHeads(std::uint64_t first)
      : has_z((first & z_flag) != 0), position_size((has_z ? 3 : 2) * sizeof(double)) {}

  /// Call it once for each part. A ring has no byte order and no type.
  bool is_typed(Outline::Part part) {
    if (rings_left_ > 0) {
      --rings_left_;
      return false;
    }
    if (part.type == GeometryType::polygon) rings_left_ = part.size;
    return true;
  }

  /// An empty point has a position too.
  std::size_t points_size(Outline::Part part) const {
    if (part.type == GeometryType::point) return std::max(part.size, 1U) * position_size;
    return holds_points(part.type) ? part.size * position_size : 0;
  }

  bool has_z;
  std::size_t position_size;

 private:
  std::uint32_t rings_left_ = 0;
};

char* put_number(char* out, auto number) {
  std::memcpy(out, &number, sizeof number);
  return out + sizeof number;
}

}  // namespace

std::string encode_geometry(std::span<const Outline::Part> parts, std::span<const Point> points) {
  if (parts.empty()) return {};
  const bool has_z =
      std::ranges::any_of(points, [](const Point& point) { return point.z.has_value(); });
  const bool is_scaled = std::ranges::all_of(points, [](const Point& point) {
    return scales_exactly(point.x) && scales_exactly(point.y);
  });

  // Points are written a buffer at a time, since appending byte by byte would take most of the
  // time.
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

std::uint64_t encoded_parts(std::string_view bytes) {
  if (bytes.empty()) return 0;
  core::Decoder in(bytes, geometry_origin);
  std::uint64_t parts = 0;
  decode_parts(in, in.varint(), [&](Outline::Part) { ++parts; });
  return parts;
}

std::optional<Box> encoded_bounds(std::string_view bytes) {
  Box box = rtree::no_box;
  decode(
      bytes, [](Outline::Part) {},
      [&](const Point& point) { box = rtree::unite(box, {point.x, point.y, point.x, point.y}); });
  return box.west <= box.east ? std::optional(box) : std::nullopt;
}

std::size_t encoded_wkb_size(std::string_view bytes) {
  if (bytes.empty()) return 0;
  core::Decoder in(bytes, geometry_origin);
  const std::uint64_t first = in.varint();
  WkbHeads heads(first);
  std::size_t size = 0;
  const std::uint64_t points = decode_parts(in, first, [&](Outline::Part part) {
    size += (heads.is_typed(part) ? 1 + sizeof(std::uint32_t) : 0) +
            (part.type == GeometryType::point ? 0 : sizeof part.size) + heads.points_size(part);
  });
  if (points > bytes.size()) core::throw_damaged(geometry_origin, "it lacks some of its points");
  return size;
}

// Flattened, since a store through `out` would otherwise make the compiler reload every decoder.
[[gnu::flatten]] char* write_encoded_wkb(std::string_view bytes, char* out) {
  constexpr std::uint32_t iso_z_type = 1000;
  constexpr double absent = std::numeric_limits<double>::quiet_NaN();
  if (bytes.empty()) return out;
  core::Decoder parts(bytes, geometry_origin);
  const std::uint64_t first = parts.varint();
  core::Decoder after_parts = parts;
  decode_parts(after_parts, first, [](Outline::Part) {});
  PointDecoder points(after_parts, first);
  WkbHeads heads(first);
  decode_parts(parts, first, [&](Outline::Part part) {
    const auto type = static_cast<std::uint32_t>(part.type) + (heads.has_z ? iso_z_type : 0);
    if (heads.is_typed(part)) out = put_number(put_number(out, '\1'), type);
    if (part.type != GeometryType::point) {
      out = put_number(out, part.size);
    } else if (part.size == 0) {
      for (int axis = heads.has_z ? 3 : 2; axis > 0; --axis) out = put_number(out, absent);
    }
    for (std::uint32_t left = holds_points(part.type) ? part.size : 0; left > 0; --left) {
      const auto [x, y] = points.xy();
      out = put_number(put_number(out, x), y);
      if (heads.has_z) out = put_number(out, points.z());
      const std::uint32_t more = points.write_short_steps(bytes, left - 1, out);
      out += more * heads.position_size;
      left -= more;
    }
  });
  return out;
}

EdgeReader::EdgeReader(std::string_view geometry) : geometry_(geometry) {
  if (geometry.empty()) return;
  core::Decoder in(geometry, geometry_origin);
  const std::uint64_t first = in.varint();
  is_scaled_ = (first & scaled_flag) != 0;
  has_z_ = (first & z_flag) != 0;
  decode_parts(in, first, [](Outline::Part) {});
  next_point_ = geometry.size() - in.rest().size();
}

EdgeReader::EdgeReader(std::string_view geometry, core::Decoder state) : geometry_(geometry) {
  const std::uint64_t first = core::Decoder(geometry, geometry_origin).varint();
  is_scaled_ = (first & scaled_flag) != 0;
  has_z_ = (first & z_flag) != 0;
  next_part_ = state.varint();
  next_point_ = state.varint();
  left_in_path_ = state.varint();
  const std::uint64_t rings = state.varint();
  rings_left_ = rings >> 2;
  is_at_first_point_ = (rings & 2) != 0;
  is_ring_ = (rings & 1) != 0;
  polygons_ = static_cast<std::uint32_t>(state.varint());
  if (is_scaled_) {
    const std::int64_t x = state.signed_varint();
    const std::int64_t y = state.signed_varint();
    scaled_x_ = static_cast<std::uint64_t>(x);
    scaled_y_ = static_cast<std::uint64_t>(y);
    last_ = {unscaled(x), unscaled(y)};
  } else if (left_in_path_ > 0) {
    core::Decoder before(geometry, geometry_origin);
    before.take(next_point_ - (has_z_ ? 3 : 2) * sizeof(double));
    last_ = read_vertex(before);
  }
}

void EdgeReader::put_state(std::string& out) const {
  for (const std::uint64_t number :
       {next_part_, next_point_, left_in_path_,
        rings_left_ << 2 | (is_at_first_point_ ? 2 : 0) | (is_ring_ ? 1 : 0),
        std::uint64_t{polygons_}})
    core::put_varint(out, number);
  if (!is_scaled_) return;
  core::put_signed_varint(out, static_cast<std::int64_t>(scaled_x_));
  core::put_signed_varint(out, static_cast<std::int64_t>(scaled_y_));
}

inline Vertex EdgeReader::read_vertex(core::Decoder& in) {
  Vertex vertex;
  if (is_scaled_) {
    scaled_x_ += static_cast<std::uint64_t>(in.signed_varint());
    scaled_y_ += static_cast<std::uint64_t>(in.signed_varint());
    vertex = {unscaled(static_cast<std::int64_t>(scaled_x_)),
              unscaled(static_cast<std::int64_t>(scaled_y_))};
  } else {
    vertex = in.fixed<Vertex>();
  }
  if (has_z_) in.take(sizeof(double));
  return vertex;
}

GeometryType EdgeReader::start_path() {
  core::Decoder in(geometry_, geometry_origin);
  in.take(next_part_);
  Outline::Part part;
  do {
    part = part_of(in.varint() >> (next_part_ == 0 ? flag_bits : 0));
    next_part_ = geometry_.size() - in.rest().size();
    is_ring_ = rings_left_ > 0;
    if (is_ring_) --rings_left_;
    if (part.type == GeometryType::polygon) {
      ++polygons_;
      rings_left_ = part.size;
    }
  } while (!holds_points(part.type) || part.size == 0);
  left_in_path_ = part.size;
  return part.type;
}

void EdgeReader::read(std::uint64_t points, std::vector<Edge>& edges) {
  edges.clear();
  edges.reserve(std::min<std::uint64_t>(points, geometry_.size() / 2));
  core::Decoder in(geometry_, geometry_origin);
  in.take(next_point_);
  for (; points > 0 && !in.done(); --points) {
    const GeometryType begun = left_in_path_ == 0 ? start_path() : GeometryType::none;
    const Vertex from = std::exchange(last_, read_vertex(in));
    --left_in_path_;
    if (begun == GeometryType::point) edges.push_back({last_, last_});
    if (begun == GeometryType::none)
      edges.push_back({from, last_, polygon(), is_at_first_point_ && !is_ring_,
                       left_in_path_ == 0 && !is_ring_});
    is_at_first_point_ = begun != GeometryType::none;
  }
  next_point_ = geometry_.size() - in.rest().size();
}

}  // namespace varve::spatial
