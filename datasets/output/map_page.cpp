#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "datasets/geojson/geojson_writer.h"
#include "datasets/output/map_background.h"
#include "datasets/output/map_extent.h"
#include "datasets/output/map_question.h"
#include "datasets/output/text_formats.h"
#include "datasets/text/escaping.h"
#include "datasets/text/json_members.h"
#include "datasets/text/json_output.h"

// A map is one page: Leaflet, the markup, style and scripts of map/, and one JSON object. The
// results are streamed into that object first. What depends on where they lie comes after them: the
// opening view (map_extent.h) and the background (map_background.h).

namespace varve::datasets::output {
namespace {

// NOLINTNEXTLINE(misc-unused-using-decls): with `sv`, no compiler has to count a long text's bytes.
using std::string_view_literals::operator""sv;

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Woverlength-strings"
// Each needs those before it, so they must not be sorted.
// clang-format off
constexpr std::string_view map_markup =
#include "map.html.inc"
    ""sv;
constexpr std::string_view map_style =
#include "leaflet.css.inc"
#include "map.css.inc"
    ""sv;
constexpr std::string_view leaflet_script =
#include "leaflet.js.inc"
    ""sv;
constexpr std::string_view map_script =
#include "map_parts.js.inc"
#include "map_view.js.inc"
#include "map_sea.js.inc"
#include "map_background.js.inc"
#include "map_labels.js.inc"
#include "map_picture.js.inc"
#include "map_picking.js.inc"
#include "map_panel.js.inc"
#include "map_controls.js.inc"
    ""sv;
// clang-format on
#pragma GCC diagnostic pop

/// The most ids of results, and of matches, that are kept in memory for the background.
constexpr std::size_t max_ids_noted = 100'000;

/// The id and the values are strings, since JavaScript would round a long number.
std::string map_entry(const Feature& feature, std::span<const JsonMember> properties) {
  std::string json = R"({"id":)";
  append_json_string(json, feature.id().to_string());
  if (const std::optional<double> distance = feature.distance())
    json += fmt::format(R"(,"distance":"{:.10g}")", *distance);
  json += R"(,"geometry":)";
  append_geojson(json, feature.geometry());
  json += R"(,"properties":[)";
  std::string_view separator;
  for (const JsonMember& member : properties) {
    json.append(std::exchange(separator, ",")) += '[';
    append_json_string(json, member.key);
    json += ',';
    append_json_string(json, member.text);
    json += ']';
  }
  return script_json(json += "]}");
}

/// The members that say what was asked, each with a comma after it.
std::string question_members(const Contents& contents) {
  std::string json = fmt::format(R"("isPlanar":{},"question":)", contents.is_planar);
  append_json_string(json, question_of(contents));
  json += R"(,"matchKey":)";
  append_json_string(json, contents.match_key);
  json += R"(,"asked":)";
  append_geojson(json, contents.asked);
  if (const Query* const query = contents.query) {
    if (query->radius && std::isfinite(*query->radius))
      json += fmt::format(R"(,"radius":{})", *query->radius);
  }
  return script_json(json += ',');
}

std::string box_array(const Box& box) {
  return fmt::format("[{},{},{},{}]", box.west, box.south, box.east, box.north);
}

/// Learns from the results, as they are written, what the rest of the page needs.
class MapSetting {
 public:
  explicit MapSetting(const Selection& selection)
      : selection_(selection),
        contents_(selection.contents()),
        osm_(contents_.store),
        extent_(contents_.is_planar) {}

  void note(const Feature& feature, std::span<const JsonMember> properties) {
    extent_.add(feature.geometry());
    has_osm_ = has_osm_ || osm_.is_osm(feature.id(), properties);
    if (contents_.join != nullptr) {
      const auto match = std::ranges::find(properties, contents_.match_key, &JsonMember::key);
      if (match != properties.end()) note_match(match->text, properties);
    } else if (!feature.geometry().as_point() && request_.results.size() < max_ids_noted) {
      request_.results.insert(feature.id());
    }
  }

  /// The members that follow the results, each with a comma before it.
  std::string members() {
    const MapFrames frames = frames_of(extent_, contents_);
    request_.region = surroundings_of(frames.opening, contents_.is_planar);
    const MapBackground background = selection_.options().background
                                         ? background_of(selection_, osm_, request_)
                                         : MapBackground();
    return fmt::format(R"(,"opening":{},"everything":{},"hasOsm":{},"background":{})",
                       box_array(frames.opening), box_array(frames.everything),
                       has_osm_ || background.has_osm || is_asked_by_osm_shape(), background.json);
  }

 private:
  void note_match(const Id& id, std::span<const JsonMember> properties) {
    has_osm_ = has_osm_ || osm_.is_osm(id, properties);
    if (!selection_.options().background || request_.matches.size() >= max_ids_noted) return;
    // The view takes in a point that was matched by distance. A line or an area could be vast.
    if (request_.matches.insert(id).second && contents_.has_distances) {
      const Feature match = contents_.store.get(id).value_or(Feature());
      if (match.geometry().as_point()) extent_.add(match.geometry());
    }
  }

  bool is_asked_by_osm_shape() const {
    const Query* const query = contents_.query;
    return query != nullptr && query->geometry_of && osm_.is_osm(*query->geometry_of, {});
  }

  const Selection& selection_;
  const Contents& contents_;
  OsmDetector osm_;
  MapExtent extent_;
  BackgroundRequest request_;
  bool has_osm_ = false;
};

}  // namespace

void write_map_page(Selection& selection, OutputFile& file) {
  const std::size_t end_of_head = map_markup.find("</head>");
  const std::size_t end_of_body = map_markup.find("</body>");
  MapSetting setting(selection);
  file.write(fmt::format(
      R"({}<style>{}</style>{}<script type="application/json" id="results">{{{}"features":[)",
      map_markup.substr(0, end_of_head), map_style,
      map_markup.substr(end_of_head, end_of_body - end_of_head),
      question_members(selection.contents())));

  JsonMembers members;
  std::string_view separator = "\n";
  selection.write([&](const Feature& feature) {
    const std::span<const JsonMember> properties = members.of(feature.properties());
    file.write(std::exchange(separator, ",\n"));
    file.write(map_entry(feature, properties));
    setting.note(feature, properties);
  });
  file.write(fmt::format(
      "\n]{}}}</script>\n<script>\n{}</script>\n<script>\n'use strict';\n{}</script>\n{}",
      setting.members(), leaflet_script, map_script, map_markup.substr(end_of_body)));
}

}  // namespace varve::datasets::output
