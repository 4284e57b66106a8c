#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "datasets/documents/property_list.h"
#include "datasets/documents/xml_tree.h"
#include "datasets/geometry/antimeridian.h"
#include "datasets/geometry/rings.h"
#include "datasets/table/number_cells.h"
#include "datasets/text/trimming.h"

// Layers and properties have the names that GDAL gives them.

namespace varve::datasets {
namespace {

constexpr auto gpx_layers = std::to_array<std::string_view>(
    {"waypoints", "routes", "tracks", "route_points", "track_points"});

constexpr auto gpx_numbers =
    std::to_array<std::string_view>({"ele", "magvar", "geoidheight", "sat", "hdop", "vdop", "pdop",
                                     "ageofdgpsdata", "dgpsid", "number", "course", "speed"});

/// Each innermost element is a property, such as `gpxtpx_hr` for Garmin's heart rate.
void add_extensions(const XmlElement& parent, PropertyList& properties) {
  for (const XmlElement& child : parent.children) {
    const std::string_view text = trimmed(child.text);
    const bool has_prefix = !child.prefix.empty() && child.prefix != "ogr";
    const std::string name = has_prefix ? child.prefix + "_" + child.name : child.name;
    if (!text.empty())
      is_plainly_a_number(text) ? properties.add_json(name, text) : properties.add_text(name, text);
    add_extensions(child, properties);
  }
}

std::string gpx_properties(const XmlElement& element, PropertyList properties = {}) {
  int links = 0;
  for (const XmlElement& child : element.children) {
    const std::string_view text = trimmed(child.text);
    if (child.name == "link") {
      properties.add_text(fmt::format("link{}_href", ++links), child.attribute("href"));
      for (const XmlElement& part : child.children)
        properties.add_text(fmt::format("link{}_{}", links, part.name), part.text);
    } else if (!text.empty()) {
      std::ranges::count(gpx_numbers, child.name) > 0 ? properties.add_number(child.name, text)
                                                      : properties.add_text(child.name, text);
    } else {
      add_extensions(child, properties);
    }
  }
  return properties.json();
}

Point position_of_waypoint(const XmlElement& element) {
  const double y = xml_coordinate(element.attribute("lat"), "lat=");
  Point point{xml_coordinate(element.attribute("lon"), "lon="), y};
  if (const std::string_view height = trimmed(element["ele"].text);
      !height.empty() && !means_no_value(height))
    point.z = xml_coordinate(height, "the height ");
  return point;
}

bool is_in_degrees(const Outline& outline) {
  return std::ranges::all_of(outline.points, [](const Point& point) {
    return std::abs(point.x) <= 180 && std::abs(point.y) <= 90;
  });
}

class GpxReader final : public XmlTreeReader {
 public:
  GpxReader(InputFile file, const ReadOptions& options)
      : XmlTreeReader(std::move(file), options), named_(options.named_layers()) {}

  bool take(XmlElement& element, std::span<XmlElement> around) override {
    const std::string_view parent = around.empty() ? std::string_view() : around.back().name;
    const std::string& name = element.name;
    if (around.size() == 1 && name == "wpt") {
      add_point_feature(element, "waypoints", {});
    } else if (around.size() == 1 && (name == "rte" || name == "trk")) {
      end_line_feature(element);
    } else if ((name == "rtept" && parent == "rte") || (name == "trkpt" && around.size() > 1)) {
      take_line_point(element);
    } else if (name == "trkseg") {
      end_segment();
    } else {
      return around.size() > 1;
    }
    return false;
  }

 private:
  void add_point_feature(const XmlElement& element, std::string layer, PropertyList properties) {
    DocumentFeature& feature = add_feature(element, std::move(layer));
    feature.properties = gpx_properties(element, std::move(properties));
    try {
      append_point(feature.outline, position_of_waypoint(element));
    } catch (const Error& error) {
      feature.fault = error.what();
    }
  }

  /// The points of routes and tracks are features of their own only if their layer is named.
  void take_line_point(const XmlElement& element) {
    const bool is_route = element.name == "rtept";
    if (const std::string layer = is_route ? "route_points" : "track_points";
        std::ranges::count(named_, layer) > 0) {
      PropertyList numbers;
      numbers.add_json(is_route ? "route_fid" : "track_fid",
                       std::to_string(is_route ? routes_ : tracks_));
      if (!is_route) numbers.add_json("track_seg_id", std::to_string(segments_.size()));
      numbers.add_json(is_route ? "route_point_id" : "track_seg_point_id",
                       std::to_string(segment_.size()));
      add_point_feature(element, layer, std::move(numbers));
    }
    try {
      segment_.push_back(position_of_waypoint(element));
    } catch (const Error& error) {
      if (fault_.empty()) fault_ = fmt::format("on line {}, {}", element.line, error.what());
    }
  }

  void end_segment() { segments_.push_back(std::exchange(segment_, {})); }

  void end_line_feature(const XmlElement& element) {
    const bool is_route = element.name == "rte";
    ++(is_route ? routes_ : tracks_);
    DocumentFeature& feature = add_feature(element, is_route ? "routes" : "tracks");
    feature.properties = gpx_properties(element);
    feature.fault = std::exchange(fault_, {});
    end_segment();
    std::erase(segments_, Path());
    if (!is_route || segments_.size() > 1)
      append_container(feature.outline, GeometryType::multi_line_string, segments_.size());
    for (Path& segment : std::exchange(segments_, {})) {
      lengthen_lone_point(segment, feature);
      append_line(feature.outline, segment);
    }
    // Nobody travels more than half way round the globe between two fixes.
    if (feature.fault.empty() && is_in_degrees(feature.outline) && has_long_edge(feature.outline))
      cut_wrapped_edges(feature.outline, {[](std::size_t /*edge*/) { return true; }});
  }

  std::vector<std::string> named_;
  std::uint64_t routes_ = 0;
  std::uint64_t tracks_ = 0;

  // Of the route or the track that is being read.
  std::vector<Path> segments_;
  Path segment_;
  std::string fault_;
};

std::unique_ptr<DocumentReader> open_gpx(InputFile file, const ReadOptions& options) {
  return std::make_unique<GpxReader>(std::move(file), options);
}

}  // namespace

const DocumentFormat gpx_format{open_gpx, DocumentFormat::Layers::together, gpx_layers};

}  // namespace varve::datasets
