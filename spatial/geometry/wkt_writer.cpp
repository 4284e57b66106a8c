#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "spatial/geometry/outline.h"
#include "spatial/geometry/wkt.h"

namespace varve::spatial {
namespace {

bool has_z(OutlineReader& reader) {
  const Outline::Part part = reader.part();
  if (holds_points(part.type)) {
    return std::ranges::any_of(reader.points(part.size),
                               [](const Point& point) { return point.z.has_value(); });
  }
  bool any = false;
  for (std::uint32_t i = 0; i < part.size; ++i) any = has_z(reader) || any;
  return any;
}

void write_part(std::string& out, OutlineReader& reader, bool named) {
  OutlineReader ahead = reader;
  const Outline::Part part = reader.part();
  if (named) {
    for (const char c : type_name(part.type))
      out += c >= 'a' ? static_cast<char>(c - 'a' + 'A') : c;
    out += has_z(ahead) ? " Z " : " ";
  }
  if (part.size == 0) {
    out += "EMPTY";
    return;
  }
  for (std::uint32_t i = 0; i < part.size; ++i) {
    out += i == 0 ? "(" : ", ";
    if (!holds_points(part.type)) {
      write_part(out, reader, part.type == GeometryType::geometry_collection);
      continue;
    }
    const Point& point = reader.points(1).front();
    fmt::format_to(std::back_inserter(out), "{} {}", point.x, point.y);
    if (point.z) fmt::format_to(std::back_inserter(out), " {}", *point.z);
  }
  out += ')';
}

}  // namespace

std::string write_wkt(const Outline& outline) {
  std::string out;
  OutlineReader reader(outline);
  if (reader.has_parts()) write_part(out, reader, true);
  return out;
}

}  // namespace varve::spatial
