#include "datasets/geojson/geojson_writer.h"

#include <fmt/compile.h>

#include <array>
#include <cmath>

#include "core/base/scaling.h"
#include "datasets/text/json_output.h"
#include "spatial/geometry/outline.h"
#include "varve/datasets.h"

namespace varve {
namespace {

using spatial::OutlineReader;

/// Appends `units` / 10^7 in decimal. It has at most 15 digits, so no shorter text gives the same
/// double.
void append_ten_millionths(std::string& out, std::int64_t units) {
  constexpr int decimals = 7;
  std::array<char, 20> text{};
  char* first = text.end();
  auto rest = static_cast<std::uint64_t>(std::abs(units));
  int place = 0;
  for (; place < decimals && rest % 10 == 0; ++place) rest /= 10;
  for (; place <= decimals || rest > 0; ++place, rest /= 10) {
    if (place == decimals && first != text.end()) *--first = '.';
    *--first = static_cast<char>('0' + rest % 10);
  }
  if (units < 0) *--first = '-';
  out.append(first, text.end());
}

/// The shortest text that reads back as the same number.
void append_number(std::string& out, double value) {
  constexpr double least_without_exponent = 1e-4;
  if (core::scales_exactly(value) && std::abs(value) >= least_without_exponent)
    return append_ten_millionths(out, core::scaled(value));
  std::array<char, 32> digits{};
  out.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), value));
  if (value == 0 && std::signbit(value)) out += ".0";  // Many readers take -0 for the integer 0.
}

void append_position(std::string& out, const Point& point) {
  out += '[';
  append_number(out, point.x);
  out += ',';
  append_number(out, point.y);
  if (point.z) {
    out += ',';
    append_number(out, *point.z);
  }
  out += ']';
}

void append_geometry(std::string& out, OutlineReader& reader);

void append_elements(std::string& out, OutlineReader& reader, Outline::Part part) {
  if (part.type == GeometryType::point && part.size == 1) {
    append_position(out, reader.points(1).front());
    return;
  }
  out += '[';
  for (std::uint32_t i = 0; i < part.size; ++i) {
    if (i > 0) out += ',';
    if (part.type == GeometryType::line_string) {
      append_position(out, reader.points(1).front());
    } else if (part.type == GeometryType::geometry_collection) {
      append_geometry(out, reader);
    } else {
      append_elements(out, reader, reader.part());
    }
  }
  out += ']';
}

void append_geometry(std::string& out, OutlineReader& reader) {
  const Outline::Part part = reader.part();
  out += R"({"type":")";
  out += spatial::type_name(part.type);
  out +=
      part.type == GeometryType::geometry_collection ? R"(","geometries":)" : R"(","coordinates":)";
  append_elements(out, reader, part);
  out += '}';
}

}  // namespace

void datasets::append_geojson(std::string& out, const Geometry& geometry) {
  const Outline outline = geometry.outline();
  OutlineReader reader(outline);
  if (reader.has_parts()) {
    append_geometry(out, reader);
  } else {
    out += "null";
  }
}

std::string to_geojson(const Geometry& geometry) {
  std::string out;
  datasets::append_geojson(out, geometry);
  return out;
}

std::string to_geojson(const Feature& feature) {
  std::string out = R"({"type":"Feature","id":)";
  if (feature.id().is_json_number()) {
    out += feature.id().to_string();
  } else {
    datasets::append_json_string(out, feature.id().to_string());
  }
  out += R"(,"geometry":)";
  datasets::append_geojson(out, feature.geometry());
  out += R"(,"properties":)";
  datasets::append_minified(out, feature.properties());
  if (const std::optional<double> distance = feature.distance()) {
    out += R"(,"distance":)";
    append_number(out, *distance);
  }
  out += '}';
  return out;
}

}  // namespace varve
