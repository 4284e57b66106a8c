#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "datasets/documents/document_reader.h"
#include "datasets/documents/property_list.h"
#include "datasets/geojson/geojson_object.h"
#include "datasets/geometry/rings.h"
#include "datasets/input/json_stream.h"
#include "datasets/text/errors.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/json_text.h"

// Any feature may use any arc, so the whole topology is held in memory.

namespace varve::datasets {
namespace {

Point topojson_position(JsonView position) {
  const std::vector<JsonView> values = position.elements();
  const std::optional<double> x = values.size() < 2 ? std::nullopt : values[0].number();
  const std::optional<double> y = values.size() < 2 ? std::nullopt : values[1].number();
  if (!x || !y)
    throw_invalid_input(
        fmt::format("expected a position, but found {}", spatial::excerpt(position.token())));
  return {*x, *y, values.size() > 2 ? values[2].number() : std::nullopt};
}

/// The arcs of a topology, and the geometries that are made of them.
class Arcs {
 public:
  explicit Arcs(JsonView topology) {
    const JsonView transform = topology["transform"];
    is_quantized_ = transform.has_value();
    if (is_quantized_) {
      scale_ = topojson_position(transform["scale"]);
      translation_ = topojson_position(transform["translate"]);
    }
    for (const JsonView arc : topology["arcs"].elements()) {
      Path& points = arcs_.emplace_back();
      Point last;
      for (const JsonView position : arc.elements()) {
        const Point given = topojson_position(position);
        last = is_quantized_ ? Point{last.x + given.x, last.y + given.y, given.z} : given;
        points.push_back(transformed(last));
      }
    }
  }

  void append(JsonView geometry, Outline& outline) const {
    if (!geometry["type"].has_value()) return;
    const GeometryType type = spatial::type_named(geometry["type"].text());
    if (type == GeometryType::none) {
      throw_invalid_input(fmt::format("'{}' is not a type of TopoJSON geometry",
                                      spatial::excerpt(geometry["type"].text())));
    }
    if (type == GeometryType::geometry_collection) {
      std::vector<JsonView> parts = geometry["geometries"].elements();
      std::erase_if(parts, [](JsonView part) { return !part["type"].has_value(); });
      append_container(outline, type, parts.size());
      for (const JsonView part : parts) append(part, outline);
      return;
    }
    const bool has_positions = type == GeometryType::point || type == GeometryType::multi_point;
    const char* const member = has_positions ? "coordinates" : "arcs";
    if (!geometry[member].is_array())
      throw_invalid_input(fmt::format(R"(a {} has no "{}")", spatial::type_name(type), member));
    append_part(geometry[member], type, false, outline);
  }

 private:
  Point transformed(const Point& point) const {
    if (!is_quantized_) return point;
    return {point.x * scale_.x + translation_.x, point.y * scale_.y + translation_.y, point.z};
  }

  void append_part(JsonView content, GeometryType type, bool is_ring, Outline& outline) const {
    if (type == GeometryType::point)
      return append_point(outline, transformed(topojson_position(content)));
    if (!content.is_array())
      throw_invalid_input(
          fmt::format("expected a list of arcs, but found {}", spatial::excerpt(content.token())));
    const std::vector<JsonView> elements = content.elements();
    if (type != GeometryType::line_string) {
      append_container(outline, type, elements.size());
      for (const JsonView element : elements)
        append_part(element, spatial::element_type(type), type == GeometryType::polygon, outline);
      return;
    }
    Path line;
    for (const JsonView number : elements) join_arc(number, line);
    // Simplifying may leave a small shape with too few points. TopoJSON's own client pads them too.
    while (!line.empty() && line.size() < (is_ring ? 4U : 2U)) line.push_back(line.front());
    append_line(outline, line);
    // Arcs can be used again and again, so a small file could fill the memory.
    if (outline.points.size() > WriteBatch::max_bytes / sizeof(Point))
      throw_invalid_input("a feature takes more than the limit of 1 GiB");
  }

  /// A negative number is the complement of an arc that runs the other way.
  void join_arc(JsonView number, Path& line) const {
    const double given = number.number().value_or(0.5);
    const double index = given < 0 ? -given - 1 : given;
    if (index != std::floor(index) || index >= static_cast<double>(arcs_.size()))
      throw_invalid_input(fmt::format("there is no arc {}", spatial::excerpt(number.token())));
    const Path& arc = arcs_[static_cast<std::size_t>(index)];
    if (line.size() + arc.size() > WriteBatch::max_bytes / sizeof(Point))
      throw_invalid_input("a feature takes more than the limit of 1 GiB");
    if (!line.empty() && !arc.empty()) line.pop_back();
    given < 0 ? line.insert(line.end(), arc.rbegin(), arc.rend())
              : line.insert(line.end(), arc.begin(), arc.end());
  }

  bool is_quantized_ = false;
  Point scale_;
  Point translation_;
  std::vector<Path> arcs_;
};

class TopoJsonReader final : public DocumentReader {
 public:
  explicit TopoJsonReader(TextInput input) : stream_(std::move(input)) {
    stream_.take_value(json_);
    if (stream_.peek()) stream_.fail_expecting("the end of the file");
    if (std::optional<std::string> mended = with_nulls_for_non_finite(json_)) {
      json_ = std::move(*mended);
      had_non_finite_ = true;
    }
    if (const auto fault = spatial::find_json_fault(json_)) {
      const auto lines = std::ranges::count(std::string_view(json_).substr(0, fault->offset), '\n');
      stream_.fail(static_cast<std::uint64_t>(lines) + 1, fault->cause);
    }
    json_ = checked_json(json_);
    try {
      arcs_.emplace(JsonView(json_));
      list_geometries(JsonView(json_));
    } catch (const Error& error) {
      throw_invalid_input(stream_.input().file().name(), error.what());
    }
  }

  std::vector<DocumentFeature> read() override {
    std::vector<DocumentFeature> features;
    for (std::size_t bytes = 0; bytes < task_bytes && next_ < geometries_.size();) {
      const auto& [layer, geometry] = geometries_[next_++];
      DocumentFeature& feature =
          features.emplace_back(DocumentFeature{{0, next_}, layer, {}, system_});
      fill(feature, geometry);
      bytes +=
          sizeof feature + geometry.token().size() + feature.outline.points.size() * sizeof(Point);
    }
    return features;
  }

  std::uint64_t bytes_read() const override { return stream_.input().file().bytes_read(); }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = stream_.input().warnings();
    if (had_non_finite_) warnings.emplace_back(non_finite_warning);
    return warnings;
  }

 private:
  /// Each object is a layer. If it is a collection, its geometries are the features.
  void list_geometries(JsonView topology) {
    if (!topology["objects"].is_object()) throw_invalid_input(R"(the topology has no "objects")");
    if (topology["crs"].has_value()) system_ = system_named_by(topology["crs"].token());
    for (const spatial::Member& member : topology["objects"].members()) {
      const JsonView object(member.value());
      const bool is_collection = object["type"].text() == "GeometryCollection";
      for (const JsonView geometry :
           is_collection ? object["geometries"].elements() : std::vector{object})
        geometries_.emplace_back(JsonView(member.name()).text(), geometry);
    }
  }

  void fill(DocumentFeature& feature, JsonView geometry) const {
    PropertyList properties;
    const bool has_id = geometry["id"].has_value();
    const JsonView own_id = geometry["properties"]["id"];
    if (has_id && own_id.token().empty()) properties.add_json("id", geometry["id"].token());
    properties.add_all(geometry["properties"]);
    if (has_id && !own_id.token().empty() && own_id.token() != geometry["id"].token())
      properties.add_json("id", geometry["id"].token());
    feature.properties = properties.json();
    try {
      if (!geometry.is_object()) throw_invalid_input("a geometry is not an object");
      if (arcs_) arcs_->append(geometry, feature.outline);
    } catch (const Error& error) {
      feature.fault = error.what();
    }
  }

  JsonStream stream_;
  std::string json_;
  bool had_non_finite_ = false;
  std::optional<Arcs> arcs_;
  std::string system_;
  std::vector<std::pair<std::string, JsonView>> geometries_;  // Each with its layer.
  std::size_t next_ = 0;
};

std::unique_ptr<DocumentReader> open_topojson(InputFile file, const ReadOptions& options) {
  return std::make_unique<TopoJsonReader>(TextInput(std::move(file), options.encoding));
}

}  // namespace

const DocumentFormat topojson_format{open_topojson, DocumentFormat::Layers::apart};

}  // namespace varve::datasets
