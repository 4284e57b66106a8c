#include "datasets/documents/kml_geometry.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "datasets/geometry/rings.h"
#include "datasets/text/errors.h"
#include "datasets/text/trimming.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

/// Takes the next numbers off the text. Commas divide them, with or without white space, and white
/// space alone ends them.
Point take_tuple(std::string_view& text) {
  const std::string_view start = text;
  std::array<double, 3> values{};
  std::size_t count = 0;
  bool has_more = true;
  for (; has_more && count < values.size(); ++count) {
    const std::string_view word = text.substr(0, text.find_first_of(", \t\r\n"));
    values.at(count) = xml_coordinate(word, "the coordinate ");
    text = trimmed(text.substr(word.size()));
    has_more = text.starts_with(',');
    if (!has_more) continue;
    const std::size_t before = text.size();
    text = trimmed(text.substr(1));
    has_more = !text.empty() && (count < 2 || text.size() == before - 1);
  }
  if (count < 2 || has_more) {
    throw_invalid_input(fmt::format(
        "'{}' is not longitude,latitude with perhaps a height{}", spatial::excerpt(start),
        has_more ? "; it seems to have decimal commas, where KML needs points" : ""));
  }
  return {values[0], values[1], count == 3 ? std::optional(values[2]) : std::nullopt};
}

Path coordinates_of(const XmlElement& element) {
  Path points;
  for (std::string_view text = trimmed(element["coordinates"].text); !text.empty();)
    points.push_back(take_tuple(text));
  return points;
}

/// An empty `gx:coord` stands for a time at which the place is not known.
Path track_points(const XmlElement& track) {
  Path points;
  for (const XmlElement& child : track.children) {
    std::string_view text = trimmed(child.text);
    if (child.name != "coord" || text.empty()) continue;
    std::vector<double> values;
    while (!text.empty()) {
      const std::string_view word = text.substr(0, text.find_first_of(white_space));
      values.push_back(xml_coordinate(word, "the coordinate "));
      text = trimmed(text.substr(word.size()));
    }
    if (values.size() < 2 || values.size() > 3)
      throw_invalid_input(fmt::format("the gx:coord '{}' is not two or three numbers",
                                      spatial::excerpt(child.text)));
    points.push_back(
        {values[0], values[1], values.size() == 3 ? std::optional(values[2]) : std::nullopt});
  }
  return points;
}

/// The corners of an overlay, turned counterclockwise about its middle.
Path corners_of(const XmlElement& box) {
  const auto value = [&](const char* name) {
    return xml_coordinate(box[name].text, fmt::format("the {} ", name));
  };
  const double west = value("west");
  const double east = value("east") + (value("east") < west ? 360 : 0);
  Path corners = {{west, value("south")},
                  {east, value("south")},
                  {east, value("north")},
                  {west, value("north")}};
  const double angle = box["rotation"].exists() ? value("rotation") * std::numbers::pi / 180 : 0;
  if (angle == 0) return corners;
  const Point middle{(west + east) / 2, (corners[0].y + corners[2].y) / 2};
  const double narrowing = std::cos(middle.y * std::numbers::pi / 180);
  for (Point& corner : corners) {
    const double x = (corner.x - middle.x) * narrowing;
    const double y = corner.y - middle.y;
    corner = {middle.x + (x * std::cos(angle) - y * std::sin(angle)) / narrowing,
              middle.y + x * std::sin(angle) + y * std::cos(angle)};
  }
  return corners;
}

class KmlGeometryReader {
 public:
  explicit KmlGeometryReader(DocumentFeature& feature)
      : feature_(feature), outline_(feature.outline) {}

  /// Several geometries of one kind make a multi-geometry, and any others a collection.
  void read_children(const XmlElement& parent, bool may_be_single) {
    using enum GeometryType;
    const auto start = std::ssize(outline_.parts);
    std::vector<GeometryType> types;
    for (const XmlElement& child : parent.children) {
      const std::size_t part = outline_.parts.size();
      read(child);
      if (part < outline_.parts.size()) types.push_back(outline_.parts[part].type);
    }
    if (may_be_single && types.size() < 2) return;
    GeometryType type = geometry_collection;
    for (const GeometryType multi : {multi_point, multi_line_string, multi_polygon}) {
      if (!types.empty() &&
          std::ranges::count(types, spatial::element_type(multi)) == std::ssize(types))
        type = multi;
    }
    outline_.parts.insert(outline_.parts.begin() + start,
                          {type, static_cast<std::uint32_t>(types.size())});
  }

 private:
  void read(const XmlElement& element) {
    const std::string& name = element.name;
    if (name == "Point") return read_point(element);
    if (name == "LineString" || name == "LinearRing") return add_line(coordinates_of(element));
    if (name == "Track") return add_line(track_points(element));
    if (name == "Polygon") return read_polygon(element);
    if (name == "Model") return read_location(element["Location"]);
    if (name.starts_with("Multi")) return read_children(element, false);
    if (name != "LatLonBox" && name != "LatLonQuad") return;
    Path corners = name == "LatLonBox" ? corners_of(element) : coordinates_of(element);
    close_ring(corners);
    append_polygon(outline_, {corners});
  }

  void read_point(const XmlElement& element) {
    const Path points = coordinates_of(element);
    if (points.size() > 1) throw_invalid_input("a Point has more than one position");
    points.empty() ? append_container(outline_, GeometryType::point, 0)
                   : append_point(outline_, points[0]);
  }

  void read_location(const XmlElement& location) {
    if (!location.exists()) return;
    Point point{xml_coordinate(location["longitude"].text, "the longitude "),
                xml_coordinate(location["latitude"].text, "the latitude ")};
    if (location["altitude"].exists())
      point.z = xml_coordinate(location["altitude"].text, "the altitude ");
    append_point(outline_, point);
  }

  void add_line(Path line) {
    lengthen_lone_point(line, feature_);
    append_line(outline_, line);
  }

  /// KML allows one ring in each boundary, and one outer boundary, but programs write more.
  void read_polygon(const XmlElement& polygon) {
    Rings rings = rings_in(polygon, "outerBoundaryIs");
    const std::size_t shells = rings.size();
    for (Path& hole : rings_in(polygon, "innerBoundaryIs")) rings.push_back(std::move(hole));
    if (shells == 1 || rings.empty()) return append_polygon(outline_, rings);
    append_polygons(outline_, nest_rings(std::move(rings)));
  }

  Rings rings_in(const XmlElement& polygon, std::string_view boundary) {
    constexpr std::string_view warning = "a ring was not closed, and got its first point again";
    Rings rings;
    for (const XmlElement& child : polygon.children) {
      if (child.name != boundary) continue;
      for (const XmlElement& element : child.children) {
        Path ring = coordinates_of(element);
        if (close_ring(ring) && std::ranges::count(feature_.warnings, warning) == 0)
          feature_.warnings.emplace_back(warning);
        if (!ring.empty()) rings.push_back(std::move(ring));
      }
    }
    return rings;
  }

  DocumentFeature& feature_;
  Outline& outline_;
};

}  // namespace

void read_kml_geometry(const XmlElement& placemark, DocumentFeature& feature) {
  KmlGeometryReader(feature).read_children(placemark, true);
  if (!feature.outline.parts.empty() && feature.outline.points.empty())
    feature.warnings.emplace_back("the geometry was empty");
}

}  // namespace varve::datasets
