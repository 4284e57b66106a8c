#include "datasets/documents/esri_geometry.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "datasets/geometry/rings.h"
#include "datasets/pipeline/reprojector.h"
#include "datasets/text/errors.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

constexpr double full_circle = 2 * std::numbers::pi;

/// As GDAL has it for the curves of other formats.
constexpr double arc_step = full_circle / 90;
constexpr int bezier_steps = 32;

double esri_number(JsonView value) {
  if (const std::optional<double> number = value.number()) return *number;
  throw_invalid_input(fmt::format("expected a number in a geometry, but found '{}'",
                                  spatial::excerpt(value.token())));
}

Point plane_position(JsonView position) {
  std::vector<JsonView> values = position.elements();
  values.resize(2, position);
  return {esri_number(values[0]), esri_number(values[1])};
}

/// An ellipse, or with `ratio` 1 a circle.
struct Ellipse {
  Point centre;
  double radius;
  double rotation = 0;
  double ratio = 1;

  double angle_of(const Point& point) const {
    const double x = point.x - centre.x;
    const double y = point.y - centre.y;
    return std::atan2((y * std::cos(rotation) - x * std::sin(rotation)) / ratio,
                      x * std::cos(rotation) + y * std::sin(rotation));
  }

  /// Appends the points between the path's last and `end`. If the two are one, it goes all the way
  /// round.
  void append_arc(Path& path, const Point& end, bool is_clockwise) const {
    const double start = angle_of(path.back());
    double sweep = is_clockwise ? start - angle_of(end) : angle_of(end) - start;
    if (!std::isfinite(sweep) || !std::isfinite(radius)) throw_invalid_input("an arc has no shape");
    if (sweep <= 0) sweep += full_circle;
    const int steps = std::max(static_cast<int>(std::ceil(sweep / arc_step)), 2);
    for (int step = 1; step < steps; ++step) {
      const double angle = start + (is_clockwise ? -sweep : sweep) * step / steps;
      const double x = radius * std::cos(angle);
      const double y = radius * ratio * std::sin(angle);
      path.push_back({centre.x + x * std::cos(rotation) - y * std::sin(rotation),
                      centre.y + x * std::sin(rotation) + y * std::cos(rotation)});
    }
  }
};

void append_arc_through(Path& path, const Point& through, const Point& end) {
  const Point start = path.back();
  const Point a{through.x - start.x, through.y - start.y};
  const Point b{end.x - start.x, end.y - start.y};
  const double cross = 2 * (a.x * b.y - a.y * b.x);
  const bool is_circle = b.x == 0 && b.y == 0;
  if (cross == 0 && !is_circle) return;
  const double aa = a.x * a.x + a.y * a.y;
  const double bb = b.x * b.x + b.y * b.y;
  const Point offset = is_circle
                           ? Point{a.x / 2, a.y / 2}
                           : Point{(b.y * aa - a.y * bb) / cross, (a.x * bb - b.x * aa) / cross};
  Ellipse{{start.x + offset.x, start.y + offset.y}, std::hypot(offset.x, offset.y)}.append_arc(
      path, end, cross <= 0);
}

void append_bezier(Path& path, const Point& first, const Point& second, const Point& end) {
  const Point start = path.back();
  for (int step = 1; step < bezier_steps; ++step) {
    const double t = static_cast<double>(step) / bezier_steps;
    const double s = 1 - t;
    const auto blend = [&](double Point::* axis) {
      return s * s * (s * start.*axis + 3 * t * first.*axis) +
             t * t * (3 * s * second.*axis + t * end.*axis);
    };
    path.push_back({blend(&Point::x), blend(&Point::y)});
  }
}

class EsriParts {
 public:
  explicit EsriParts(const EsriGeometryReader::Axes& axes) : axes_(axes) {}

  Point placed(const Point& point) const {
    if (!axes_.is_quantized) return point;
    return {axes_.origin.x + point.x * axes_.scale.x, axes_.origin.y + point.y * axes_.scale.y,
            point.z};
  }

  Path path_of(JsonView positions) const {
    Path path;
    Point last;
    for (const JsonView element : positions.elements()) {
      if (element.is_object()) {
        append_curve(element, path);
        continue;
      }
      const Point given = position_of(element);
      last = axes_.is_quantized ? Point{last.x + given.x, last.y + given.y, given.z} : given;
      path.push_back(placed(last));
    }
    return path;
  }

  std::vector<Path> paths_of(JsonView list) const {
    std::vector<Path> paths;
    for (const JsonView path : list.elements()) {
      if (!path.is_array()) throw_invalid_input("a path or a ring is not a list of positions");
      if (path.token() != "[]") paths.push_back(path_of(path));
    }
    return paths;
  }

 private:
  /// A third number is the measure if the geometry has those and no heights.
  Point position_of(JsonView position) const {
    Point point = plane_position(position);
    const std::vector<JsonView> values = position.elements();
    if (values.size() > 2 && (axes_.has_z || !axes_.has_m)) point.z = values[2].number();
    return point;
  }

  /// Each kind of curve lists its end first.
  void append_curve(JsonView curve, Path& path) const {
    const char* kind = "c";
    for (const char* const other : {"a", "b"}) kind = curve[other].has_value() ? other : kind;
    const std::vector<JsonView> parts = curve[kind].elements();
    const std::size_t least_parts = *kind == 'c' ? 2 : 3;
    if (path.empty() || parts.size() < least_parts + (*kind == 'a' ? 1 : 0))
      throw_invalid_input(
          fmt::format("the curve {} is malformed", spatial::excerpt(curve.token())));
    const std::size_t start = path.size() - 1;
    const Point end = position_of(parts[0]);
    const Point second = plane_position(parts[1]);
    if (*kind == 'c') append_arc_through(path, second, end);
    if (*kind == 'b') append_bezier(path, second, plane_position(parts[2]), end);
    if (*kind == 'a') {
      const Ellipse ellipse = parts.size() < 7
                                  ? Ellipse{second, std::hypot(end.x - second.x, end.y - second.y)}
                                  : Ellipse{second, esri_number(parts[5]), esri_number(parts[4]),
                                            esri_number(parts[6])};
      ellipse.append_arc(path, end, parts[3].token() == "1" || parts[3].is_true());
    }
    path.push_back(end);
    const std::optional<double> height = path[start].z;
    for (std::size_t i = start + 1; height && end.z && i + 1 < path.size(); ++i)
      path[i].z =
          std::lerp(*height, *end.z,
                    static_cast<double>(i - start) / static_cast<double>(path.size() - 1 - start));
  }

  const EsriGeometryReader::Axes& axes_;
};

Rings envelope_of(JsonView geometry) {
  const Point low{esri_number(geometry["xmin"]), esri_number(geometry["ymin"])};
  const Point high{esri_number(geometry["xmax"]), esri_number(geometry["ymax"])};
  return {{low, {high.x, low.y}, high, {low.x, high.y}, low}};
}

}  // namespace

EsriGeometryReader::EsriGeometryReader(JsonView reply)
    : axes_{reply["hasZ"].is_true(), reply["hasM"].is_true(), reply["transform"].is_object()},
      system_(system_of_esri_reference(reply["spatialReference"])) {
  if (!axes_.is_quantized) return;
  const JsonView transform = reply["transform"];
  axes_.scale = plane_position(transform["scale"]);
  axes_.origin = plane_position(transform["translate"]);
  if (transform["originPosition"].text() != "lowerLeft") axes_.scale.y = -axes_.scale.y;
}

void EsriGeometryReader::read(JsonView geometry, DocumentFeature& feature) const {
  const JsonView reference = geometry["spatialReference"];
  feature.system = reference.is_object() ? system_of_esri_reference(reference) : system_;
  Axes axes = axes_;
  axes.has_z = axes.has_z || geometry["hasZ"].is_true();
  axes.has_m = axes.has_m || geometry["hasM"].is_true() || geometry["m"].number();
  if (axes.has_m && geometry.has_value())
    feature.warnings.emplace_back("measures (M) were dropped");
  const EsriParts parts(axes);
  Outline& outline = feature.outline;
  const auto either = [&](const char* curved, const char* straight) {
    return geometry[curved].is_array() ? geometry[curved] : geometry[straight];
  };

  if (const JsonView rings = either("curveRings", "rings"); rings.is_array()) {
    Rings all = parts.paths_of(rings);
    std::ranges::for_each(all, close_ring);
    append_polygons(outline, nest_rings(std::move(all)));
  } else if (const JsonView paths = either("curvePaths", "paths"); paths.is_array()) {
    append_lines(outline, parts.paths_of(paths));
  } else if (geometry["points"].is_array()) {
    const Path points = parts.path_of(geometry["points"]);
    append_container(outline, GeometryType::multi_point, points.size());
    for (const Point& point : points) append_point(outline, point);
  } else if (geometry["xmin"].number()) {
    append_polygon(outline, envelope_of(geometry));
  } else if (geometry["x"].has_value() && geometry["x"].text() != "NaN") {
    append_point(outline, parts.placed({esri_number(geometry["x"]), esri_number(geometry["y"]),
                                        geometry["z"].number()}));
  } else if (geometry.has_value() && geometry.token() != "{}" && geometry["x"].token().empty() &&
             geometry["xmin"].token().empty()) {
    throw_invalid_input(
        fmt::format("{} is no geometry of Esri JSON", spatial::excerpt(geometry.token())));
  }
}

}  // namespace varve::datasets
