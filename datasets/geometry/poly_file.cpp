#include "datasets/geometry/poly_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "datasets/geometry/rings.h"
#include "datasets/text/errors.h"
#include "datasets/text/trimming.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

class PolyLines {
 public:
  /// Passes over the first line, which may be blank.
  explicit PolyLines(std::string_view text) : rest_(text) { take(); }

  /// The next line that is not blank; empty at the end.
  std::string_view next() {
    std::string_view line;
    while (line.empty() && !rest_.empty()) line = take();
    return line;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw_invalid_input(fmt::format("line {} of the polygon file: {}", number_, cause));
  }

 private:
  std::string_view take() {
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    ++number_;
    return trimmed(line);
  }

  std::string_view rest_;
  std::uint64_t number_ = 0;
};

std::optional<Point> poly_point_in(std::string_view line) {
  Point point;
  for (double* const coordinate : {&point.x, &point.y}) {
    line = trimmed(line);
    if (line.starts_with('+')) line.remove_prefix(1);
    const auto [end, error] = std::from_chars(line.begin(), line.end(), *coordinate);
    if (error != std::errc() || !std::isfinite(*coordinate)) return std::nullopt;
    line = {end, line.end()};
  }
  return line.empty() ? std::optional(point) : std::nullopt;
}

Path read_poly_ring(PolyLines& lines) {
  Path ring;
  for (std::string_view line = lines.next(); line != "END"; line = lines.next()) {
    if (line.empty()) lines.fail("it ends inside a ring");
    const std::optional<Point> point = poly_point_in(line);
    if (!point)
      lines.fail(fmt::format("'{}' is not a longitude and a latitude", spatial::excerpt(line)));
    ring.push_back(*point);
  }
  if (!ring.empty()) close_ring(ring);
  if (ring.size() < 4) lines.fail("a ring has fewer than three corners");
  return ring;
}

/// A hole usually follows its shell, but some files list all the shells first.
Rings& polygon_around(const Path& hole, std::vector<Rings>& polygons) {
  for (std::size_t left = polygons.size(); left > 0; --left) {
    Rings& rings = polygons[left - 1];
    if (nest_rings({rings.front(), hole}).size() == 1) return rings;
  }
  return polygons.back();
}

}  // namespace

bool is_poly_text(std::string_view text) {
  PolyLines lines(text);
  lines.next();
  // WKT and GeoJSON have brackets, and no line with just END.
  return text.find("\nEND") != std::string_view::npos ||
         (poly_point_in(lines.next()) && text.find_first_of("({") == std::string_view::npos);
}

Geometry parse_poly(std::string_view text) {
  PolyLines lines(text);
  std::vector<Rings> polygons;
  for (std::string_view name = lines.next(); name != "END"; name = lines.next()) {
    if (name.empty()) lines.fail("it ends without its last END");
    if (name.starts_with('!') && polygons.empty()) lines.fail("a hole comes before any shell");
    Path ring = read_poly_ring(lines);
    Rings& polygon =
        name.starts_with('!') ? polygon_around(ring, polygons) : polygons.emplace_back();
    polygon.push_back(std::move(ring));
  }
  if (polygons.empty()) lines.fail("it has no ring");
  Outline outline;
  if (polygons.size() > 1)
    append_container(outline, GeometryType::geometry_collection, polygons.size());
  for (const Rings& rings : polygons) append_polygon(outline, rings);
  return Geometry(outline);
}

}  // namespace varve::datasets
