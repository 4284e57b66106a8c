#include "datasets/osm/tagging.h"

#include <algorithm>
#include <array>
#include <string_view>

namespace varve::datasets {
namespace {

struct AreaKey {
  std::string_view key;
  bool is_area;                      ///< The meaning of every value that is not an exception.
  std::string_view exceptions = {};  ///< The values that mean the opposite, each between spaces.
};

constexpr std::array<AreaKey, 30> area_keys = {{
    {"aeroway", true, " jet_bridge parking_position runway taxilane taxiway "},
    {"amenity", true},
    {"area:highway", true},
    {"boundary", true},
    {"building", true},
    {"building:part", true},
    {"craft", true},
    {"emergency", true, " designated destination official private yes "},
    {"golf", true, " cartpath hole path "},
    {"healthcare", true},
    {"highway", false, " elevator platform rest_area services "},
    {"historic", true, " citywalls "},
    {"indoor", true, " wall yes "},
    {"landcover", true},
    {"landuse", true},
    {"leisure", true, " slipway track "},
    {"man_made", true, " cutline dyke embankment pipeline "},
    {"military", true, " trench "},
    {"natural", true, " arete cliff coastline ridge tree_row valley "},
    {"office", true},
    {"place", true},
    {"power", false, " generator plant substation transformer "},
    {"public_transport", true},
    {"railway", false, " platform roundhouse station turntable "},
    {"ruins", true},
    {"shop", true},
    {"tourism", true},
    {"water", true},
    {"waterway", false, " boatyard dam dock riverbank "},
    {"wetland", true},
}};

static_assert(std::ranges::is_sorted(area_keys, {}, &AreaKey::key));

bool is_listed(std::string_view value, std::string_view list) {
  const auto is_word_at = [&](std::size_t at) {
    return list[at - 1] == ' ' && list[at + value.size()] == ' ';
  };
  if (value.empty() || value.find(' ') != std::string_view::npos) return false;
  for (auto at = list.find(value); at != std::string_view::npos; at = list.find(value, at + 1)) {
    if (is_word_at(at)) return true;
  }
  return false;
}

bool tag_means_area(const osmium::Tag& tag) {
  const std::string_view key = tag.key();
  const std::string_view value = tag.value();
  const auto* const rule = std::ranges::lower_bound(area_keys, key, {}, &AreaKey::key);
  return rule != area_keys.end() && rule->key == key && value != "no" &&
         rule->is_area != is_listed(value, rule->exceptions);
}

}  // namespace

bool means_area(const osmium::TagList& tags) {
  const std::string_view area = tags.get_value_by_key("area", "");
  return area == "yes" || (area != "no" && std::ranges::any_of(tags, tag_means_area));
}

RelationKind kind_of_relation(const osmium::TagList& tags) {
  const std::string_view type = tags.get_value_by_key("type", "");
  if (type == "multipolygon" || type == "boundary") return RelationKind::area;
  return type == "route" ? RelationKind::route : RelationKind::other;
}

}  // namespace varve::datasets
