#include "datasets/osm/xml_objects.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <optional>
#include <osmium/builder/attr.hpp>

#include "datasets/osm/osm_file.h"
#include "datasets/rejection.h"
#include "spatial/json_text.h"
#include "varve/error.h"

namespace varve::datasets {
namespace {

using Attributes = XmlObjects::Attributes;
using osmium::item_type;

constexpr std::size_t max_remark = 1000;

std::optional<std::string_view> find(Attributes attributes, std::string_view name) {
  for (; *attributes != nullptr; attributes += 2) {
    if (attributes[0] == name) return attributes[1];
  }
  return std::nullopt;
}

std::string_view required(Attributes attributes, std::string_view name) {
  const std::optional<std::string_view> value = find(attributes, name);
  if (!value) reject(fmt::format("an element lacks its attribute '{}'", name));
  return *value;
}

template <class Number>
Number number(Attributes attributes, std::string_view name) {
  const std::string_view text = required(attributes, name);
  Number value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !std::isfinite(value)) {
    reject(fmt::format(R"({}="{}" is not a {} number)", name, spatial::excerpt(text),
                       std::is_integral_v<Number> ? "whole" : "finite"));
  }
  return value;
}

/// Not valid if there is none, or if it is off the globe.
osmium::Location location_in(Attributes attributes) {
  constexpr osmium::Location nowhere;
  if (!find(attributes, "lon") && !find(attributes, "lat")) return nowhere;
  const auto lon = number<double>(attributes, "lon");
  const auto lat = number<double>(attributes, "lat");
  if (std::abs(lon) > 181 || std::abs(lat) > 91) return nowhere;
  // From text, libosmium rounds a tie as other OSM tools do. But it takes only plain, short
  // numbers.
  const auto is_plain = [](std::string_view text) {
    return text.size() < 20 && text.find_first_of("eE") == std::string_view::npos;
  };
  const std::string_view x = required(attributes, "lon");
  const std::string_view y = required(attributes, "lat");
  return is_plain(x) && is_plain(y) ? osmium::Location().set_lon(x.data()).set_lat(y.data())
                                    : osmium::Location(lon, lat);
}

item_type type_named(std::string_view name) {
  if (name == "node") return item_type::node;
  if (name == "way") return item_type::way;
  return name == "relation" ? item_type::relation : item_type::undefined;
}

}  // namespace

void XmlObjects::start(std::string_view element, Attributes attributes) {
  ++depth_;
  if (depth_ == 1 && element == "osmChange") reject(history_refusal);
  if (depth_ == 1 && element != "osm") {
    reject(fmt::format("it is XML, but not OSM: it starts with <{}>", spatial::excerpt(element)));
  }
  if (depth_ == 2) start_object(element, attributes);
  if (depth_ > 2 && type_ != item_type::undefined) start_child(element, attributes);
  if (depth_ > 2 && type_ == item_type::undefined && type_named(element) != item_type::undefined)
    reject(history_refusal);
}

void XmlObjects::start_object(std::string_view element, Attributes attributes) {
  if (element == "error")
    reject("the download is incomplete: the server has ended it with an error");
  is_in_remark_ = element == "remark";
  type_ = find(attributes, "action") == "delete" ? item_type::undefined : type_named(element);
  if (type_ == item_type::undefined) return;
  if (find(attributes, "visible") == "false") reject(history_refusal);
  const auto id = number<std::int64_t>(attributes, "id");
  const std::string_view version = find(attributes, "version").value_or("");
  if (type_ == last_.type && id == last_.id && version != last_.version) reject(history_refusal);
  last_ = {type_, id, std::string(version)};
  location_ = location_in(attributes);
  tags_.clear();
  nodes_.clear();
  members_.clear();
}

void XmlObjects::start_child(std::string_view element, Attributes attributes) {
  if (element == "center" || (element == "nd" && (depth_ > 3 || !find(attributes, "ref")))) {
    reject(
        "Overpass's `center`, and its `geom` on relations, are not read; end the query with "
        "`(._;>;); out;`");
  }
  if (type_named(element) != item_type::undefined) reject("an object lies inside another");
  if (element == "tag") tags_.emplace_back(required(attributes, "k"), required(attributes, "v"));
  if (element == "nd")
    nodes_.emplace_back(number<std::int64_t>(attributes, "ref"), location_in(attributes));
  if (element != "member") return;
  const item_type type = type_named(required(attributes, "type"));
  if (type == item_type::undefined) reject("a member is no node, way or relation");
  members_.push_back({type, number<std::int64_t>(attributes, "ref"),
                      std::string(find(attributes, "role").value_or(""))});
}

void XmlObjects::text(std::string_view piece) {
  if (is_in_remark_ && remark_.size() < max_remark) remark_ += piece;
}

void XmlObjects::end() {
  if (--depth_ != 1) return;
  if (type_ != item_type::undefined) build_object();
  type_ = item_type::undefined;
  is_in_remark_ = false;
  if (const std::size_t at = remark_.find("runtime error"); at != std::string::npos) {
    reject(fmt::format("the download is incomplete; Overpass says: {}",
                       spatial::excerpt(remark_.substr(at))));
  }
  remark_.clear();
}

void XmlObjects::build_object() {
  namespace attr = osmium::builder::attr;
  if (type_ == item_type::node) {
    osmium::builder::add_node(objects_, attr::_id(last_.id), attr::_location(location_),
                              attr::_tags(tags_));
  } else if (type_ == item_type::way) {
    osmium::builder::add_way(objects_, attr::_id(last_.id), attr::_nodes(nodes_),
                             attr::_tags(tags_));
  } else {
    std::vector<attr::member_type> members;
    members.reserve(members_.size());
    for (const Member& member : members_)
      members.emplace_back(member.type, member.id, member.role.c_str());
    osmium::builder::add_relation(objects_, attr::_id(last_.id), attr::_members(members),
                                  attr::_tags(tags_));
  }
}

}  // namespace varve::datasets
