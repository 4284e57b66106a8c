#include <fmt/core.h>

#include <utility>

#include "datasets/geojson/geojson_writer.h"
#include "datasets/output/text_formats.h"
#include "datasets/text/escaping.h"
#include "datasets/text/json_members.h"
#include "datasets/text/json_output.h"

namespace varve::datasets::output {
namespace {

constexpr std::string_view map_markup =
#include "map.html.inc"
    ;
constexpr std::string_view map_style =
#include "map.css.inc"
    ;
// Each needs those before it, so they must not be sorted.
// clang-format off
constexpr std::string_view map_script =
#include "map_parts.js.inc"
#include "map_view.js.inc"
#include "map_picture.js.inc"
#include "map_details.js.inc"
#include "map_controls.js.inc"
    ;
// clang-format on

/// The id and the values are strings, since JavaScript would round a long number.
std::string map_entry(const Feature& feature, JsonMembers& members) {
  std::string json = R"({"id":)";
  append_json_string(json, feature.id().to_string());
  if (const std::optional<double> distance = feature.distance())
    json += fmt::format(R"(,"distance":"{:.10g}")", *distance);
  json += R"(,"geometry":)";
  append_geojson(json, feature.geometry());
  json += R"(,"properties":[)";
  std::string_view separator;
  for (const JsonMember& member : members.of(feature.properties())) {
    json.append(std::exchange(separator, ",")) += '[';
    append_json_string(json, member.key);
    json += ',';
    append_json_string(json, member.text);
    json += ']';
  }
  return script_json(json += "]}");
}

}  // namespace

void write_map_page(Selection& selection, OutputFile& file) {
  const std::size_t end_of_head = map_markup.find("</head>");
  const std::size_t end_of_body = map_markup.find("</body>");
  std::string asked;
  append_geojson(asked, selection.contents().asked);
  file.write(fmt::format(
      R"({}<style>{}</style>{}<script type="application/json" id="results">{{"isPlanar":{},"asked":{},"features":[)",
      map_markup.substr(0, end_of_head), map_style,
      map_markup.substr(end_of_head, end_of_body - end_of_head), selection.is_planar(), asked));

  JsonMembers members;
  std::string_view separator = "\n";
  selection.write([&](const Feature& feature) {
    file.write(std::exchange(separator, ",\n"));
    file.write(map_entry(feature, members));
  });
  file.write(fmt::format("\n]}}</script>\n<script>\n'use strict';\n{}</script>\n{}", map_script,
                         map_markup.substr(end_of_body)));
}

}  // namespace varve::datasets::output
