#include "datasets/output/map_layers.h"

#include <algorithm>
#include <array>

namespace varve::datasets::output {
namespace {

struct LayerRule {
  std::string_view key;
  std::string_view values;  ///< With spaces between them. Empty means any value but `no`.
  MapLayer layer;
};

constexpr MapLayer line_layer(std::string_view name, int rank) {
  return {name, GeometryKind::line, rank, false};
}

constexpr MapLayer area_layer(std::string_view name, int rank) {
  return {name, GeometryKind::polygon, rank, true};
}

/// The first rule that fits decides. A line of rank 7 weighs as much as a wood of 1/256 of the map.
constexpr auto layer_rules = std::to_array<LayerRule>({
    {"natural", "coastline", line_layer("coast", -4)},
    {"highway", "motorway trunk", line_layer("highway", 1)},
    {"highway", "primary", line_layer("highway", 2)},
    {"waterway", "river", line_layer("river", 3)},
    {"highway", "secondary", line_layer("road", 4)},
    {"railway", "rail narrow_gauge light_rail", line_layer("rail", 4)},
    {"highway", "tertiary motorway_link trunk_link primary_link", line_layer("road", 5)},
    {"highway", "residential unclassified living_street road secondary_link tertiary_link",
     line_layer("street", 7)},
    {"waterway", "canal stream", line_layer("stream", 8)},
    {"highway", "pedestrian service", line_layer("lane", 9)},
    {"man_made", "pier breakwater", line_layer("lane", 9)},
    {"highway", "track path footway cycleway bridleway steps", line_layer("path", 11)},
    {"building", "", area_layer("building", 1)},
    {"natural", "water", area_layer("water", -3)},
    {"waterway", "riverbank dock", area_layer("water", -3)},
    {"landuse", "reservoir basin", area_layer("water", -3)},
    {"natural", "wood scrub heath grassland wetland", area_layer("green", -1)},
    {"landuse", "forest grass meadow orchard vineyard cemetery allotments village_green",
     area_layer("green", -1)},
    {"leisure", "park garden pitch golf_course", area_layer("green", -1)},
    {"man_made", "pier breakwater", area_layer("paved", 1)},
    {"highway", "pedestrian", area_layer("paved", 2)},
});

constexpr int least_main_rank = 7;

/// Nearly any extract has one of these keys among its first objects, and other data seldom does.
constexpr std::string_view telltale_osm_keys =
    "addr:housenumber addr:street admin_level aeroway amenity barrier boundary building craft "
    "created_by highway historic landuse leisure man_made natural place power public_transport "
    "railway route shop tourism waterway wikidata";

/// Of each of nodes, ways and relations.
constexpr std::uint64_t osm_sample_size = 200;

bool has_word(std::string_view words, std::string_view word) {
  for (std::size_t start = 0; start < words.size();) {
    const std::size_t end = std::min(words.find(' ', start), words.size());
    if (words.substr(start, end - start) == word) return true;
    start = end + 1;
  }
  return false;
}

/// Empty if the tag is absent or `no`.
std::string_view value_of_tag(std::span<const JsonMember> tags, std::string_view key) {
  const auto tag = std::ranges::find(tags, key, &JsonMember::key);
  const bool is_set = tag != tags.end() && tag->kind != JsonMember::Kind::null && tag->text != "no";
  return is_set ? tag->text : std::string_view();
}

bool has_telltale_key(std::span<const JsonMember> tags) {
  return std::ranges::any_of(tags, [](const JsonMember& tag) {
    return tag.kind == JsonMember::Kind::string && has_word(telltale_osm_keys, tag.key);
  });
}

bool is_prefix_and_number(std::string_view id, std::string_view prefixes) {
  const std::size_t number = id.find_first_of("-0123456789");
  return number != std::string_view::npos && has_word(prefixes, id.substr(0, number)) &&
         id.find_first_not_of("0123456789", number + 1) == std::string_view::npos;
}

}  // namespace

std::optional<MapLayer> osm_layer_of(std::span<const JsonMember> tags, GeometryKind kind) {
  for (const LayerRule& rule : layer_rules) {
    if (rule.layer.kind != kind) continue;
    const std::string_view value = value_of_tag(tags, rule.key);
    if (value.empty() || (!rule.values.empty() && !has_word(rule.values, value))) continue;
    if (value_of_tag(tags, "location") == "underground") return std::nullopt;
    if (value_of_tag(tags, "tunnel") != "yes") return rule.layer;
    if (kind != GeometryKind::line || rule.layer.rank > least_main_rank) return std::nullopt;
    return line_layer("tunnel", rule.layer.rank);
  }
  return std::nullopt;
}

MapLayer plain_layer_of(GeometryKind kind) {
  return {kind == GeometryKind::line ? "line" : "area", kind, -2, true};
}

std::vector<Condition> main_osm_lines() {
  std::vector<Condition> conditions;
  for (const LayerRule& rule : layer_rules) {
    if (rule.layer.kind != GeometryKind::line || rule.layer.rank > least_main_rank) continue;
    for (std::string_view rest = rule.values; !rest.empty();) {
      const std::string_view value = rest.substr(0, rest.find(' '));
      conditions.push_back({std::string(rule.key), std::string(value)});
      rest.remove_prefix(std::min(value.size() + 1, rest.size()));
    }
  }
  return conditions;
}

OsmDetector::OsmDetector(const Reader& store) {
  JsonMembers members;
  for (const std::string letter : {"n", "w", "r"}) {
    const IdRange ids{letter + "-9223372036854775807", letter + "9223372036854775807"};
    for (const Feature& feature : store.query({.ids = ids, .limit = osm_sample_size})) {
      is_osm_store_ = has_telltale_key(members.of(feature.properties()));
      if (is_osm_store_) return;
    }
  }
}

bool OsmDetector::is_osm(const Id& id, std::span<const JsonMember> properties) const {
  const std::string text = id.to_string();
  if (is_prefix_and_number(text, "n w r")) return is_osm_store_ || has_telltale_key(properties);
  return is_prefix_and_number(text, "node/ way/ relation/") ||
         !value_of_tag(properties, "osm_id").empty() ||
         !value_of_tag(properties, "osm_way_id").empty();
}

}  // namespace varve::datasets::output
