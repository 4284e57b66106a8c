#include "datasets/osm/xml_objects.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <optional>

#include "datasets/osm/overpass.h"
#include "datasets/text/errors.h"
#include "spatial/text/json_text.h"
#include "varve/error.h"

namespace varve::datasets {
namespace {

using Attributes = XmlObjects::Attributes;
using osmium::item_type;

constexpr std::size_t max_remark = 1000;

/// OSM needs five levels, and expat keeps each one that is open in memory.
constexpr int max_element_depth = 64;

/// Limits an object's tags, nodes and members together. OSM allows a relation only 32,000 members,
/// but Overpass may print each with all its nodes.
constexpr std::size_t max_object_parts = 5'000'000;
constexpr std::size_t max_object_text = std::size_t{64} << 20;

std::optional<std::string_view> find(Attributes attributes, std::string_view name) {
  for (; *attributes != nullptr; attributes += 2) {
    if (attributes[0] == name) return attributes[1];
  }
  return std::nullopt;
}

std::string_view required(Attributes attributes, std::string_view name) {
  const std::optional<std::string_view> value = find(attributes, name);
  if (!value) throw_invalid_input(fmt::format("an element lacks its attribute '{}'", name));
  return *value;
}

template <class Number>
Number number(Attributes attributes, std::string_view name) {
  const std::string_view text = required(attributes, name);
  Number value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !std::isfinite(value)) {
    throw_invalid_input(fmt::format(R"({}="{}" is not a {} number)", name, spatial::excerpt(text),
                                    std::is_integral_v<Number> ? "whole" : "finite"));
  }
  return value;
}

/// Returns an invalid location if the attributes are missing or out of range.
osmium::Location location_in(Attributes attributes) {
  constexpr osmium::Location nowhere;
  if (!find(attributes, "lon") && !find(attributes, "lat")) return nowhere;
  const osmium::Location location =
      location_at(number<double>(attributes, "lon"), number<double>(attributes, "lat"));
  if (!location.is_defined()) return nowhere;
  // Prefer libosmium's text parser, which rounds ties as other OSM tools do. It accepts only short
  // numbers with no exponent.
  const auto is_plain = [](std::string_view text) {
    return text.size() < 20 && text.find_first_of("eE") == std::string_view::npos;
  };
  const std::string_view x = required(attributes, "lon");
  const std::string_view y = required(attributes, "lat");
  return is_plain(x) && is_plain(y) ? osmium::Location().set_lon(x.data()).set_lat(y.data())
                                    : location;
}

/// A generator is a name, and often a version after it.
bool is_editor(std::string_view generator) {
  constexpr auto editors = std::to_array<std::string_view>(
      {"iD", "JOSM", "Rapid", "RapiD", "Vespucci", "Go Map", "Potlatch", "Merkaartor", "Level0",
       "StreetComplete", "Every Door", "OsmAnd", "Organic Maps"});
  return std::ranges::any_of(editors, [&](std::string_view name) {
    return generator.starts_with(name) &&
           (generator == name ||
            std::isalpha(static_cast<unsigned char>(generator[name.size()])) == 0);
  });
}

}  // namespace

void XmlObjects::start(std::string_view element, Attributes attributes) {
  if (++depth_ > max_element_depth) {
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("elements nest deeper than the limit of {} levels", max_element_depth));
  }
  if (depth_ == 1) return start_root(element, attributes);
  if (depth_ == 2) start_section(element, attributes);
  if (depth_ == object_depth()) start_object(element, attributes);
  if (depth_ <= object_depth()) return;
  if (draft_.type != item_type::undefined) {
    start_child(element, attributes);
  } else if (osm_type_named(element) != item_type::undefined) {
    throw_invalid_input(is_change_ ? "an object lies too deep within <" + section_ + ">"
                                   : std::string(history_refusal));
  }
}

void XmlObjects::start_root(std::string_view element, Attributes attributes) {
  if (element == "osmChange" && !is_change_)
    throw_invalid_input(
        "it is an OSM change file; give it to varve apply, on a store that was ingested with "
        "`updatable`");
  if (element == "osm" && is_change_)
    throw_invalid_input("it is OSM, but not a change file; give it to varve ingest");
  if (element != "osm" && element != "osmChange")
    throw_invalid_input(
        fmt::format("it is XML, but not OSM: it starts with <{}>", spatial::excerpt(element)));
  state_ = {std::string(find(attributes, "osmosis_replication_timestamp")
                            .value_or(find(attributes, "timestamp").value_or(""))),
            sequence_in(find(attributes, "osmosis_replication_sequence_number").value_or(""))};
  editor_marks_.has_generator = is_editor(find(attributes, "generator").value_or(""));
}

void XmlObjects::start_section(std::string_view element, Attributes attributes) {
  if (element == "meta") state_.timestamp = find(attributes, "osm_base").value_or(state_.timestamp);
  if (element == "action")
    throw_invalid_input(
        "it is an augmented diff, which is not read; varve apply takes .osc change files");
  if (!is_change_) return;
  section_ = element;
  if (element == "delete" && find(attributes, "if-unused")) editor_marks_.has_if_unused = true;
  if (osm_type_named(element) != item_type::undefined)
    throw_invalid_input("an object lies outside <create>, <modify> and <delete>");
}

void XmlObjects::start_object(std::string_view element, Attributes attributes) {
  if (element == "error") throw_invalid_input(server_error_refusal);
  is_in_remark_ = element == "remark";
  const bool is_struck_out = find(attributes, "action") == "delete";
  draft_.start(is_struck_out && !is_change_ ? item_type::undefined : osm_type_named(element));
  if (draft_.type == item_type::undefined) return;
  if (is_change_ && section_ != "create" && section_ != "modify" && section_ != "delete")
    throw_invalid_input(fmt::format("an object lies in <{}>, which is no create, modify or delete",
                                    spatial::excerpt(section_)));
  parts_ = text_size_ = 0;
  draft_.is_visible =
      section_ != "delete" && !is_struck_out && find(attributes, "visible") != "false";
  if (!draft_.is_visible && !is_change_) throw_invalid_input(history_refusal);
  draft_.id = number<std::int64_t>(attributes, "id");
  // An unparsable version is ignored: converters write all sorts of things for an object that has
  // none.
  const std::string_view version = find(attributes, "version").value_or("");
  std::from_chars(version.begin(), version.end(), draft_.version);
  draft_.location = location_in(attributes);
  // An extract just skips such a node. In a change file it would remove the node's ways from the
  // store.
  if (is_change_ && draft_.is_visible && draft_.type == item_type::node && !draft_.location.valid())
    throw_invalid_input(fmt::format("node {} has no location on the globe", draft_.id));
}

void XmlObjects::start_child(std::string_view element, Attributes attributes) {
  if (osm_type_named(element) != item_type::undefined)
    throw_invalid_input("an object lies inside another");
  if (element == "tag") {
    draft_.tags.emplace_back(required(attributes, "k"), required(attributes, "v"));
    text_size_ += draft_.tags.back().first.size() + draft_.tags.back().second.size();
  } else if (element == "center") {
    draft_.location = location_in(attributes);
  } else if (element == "nd") {
    const bool is_in_member = depth_ > object_depth() + 1 && !draft_.members.empty();
    (is_in_member ? draft_.members.back().nodes : draft_.nodes)
        .emplace_back(
            find(attributes, "ref") ? number<std::int64_t>(attributes, "ref") : nameless_node,
            location_in(attributes));
  } else if (element == "member") {
    const item_type type = osm_type_named(required(attributes, "type"));
    if (type == item_type::undefined) throw_invalid_input("a member is no node, way or relation");
    draft_.members.push_back({type, number<std::int64_t>(attributes, "ref"),
                              std::string(find(attributes, "role").value_or(""))});
    text_size_ += draft_.members.back().role.size();
  }
  if (++parts_ > max_object_parts || text_size_ > max_object_text) {
    throw Error(ErrorCode::limit_exceeded,
                "an object is past the limit of 5 million tags, nodes and members, or of 64 MiB "
                "of text");
  }
}

void XmlObjects::text(std::string_view piece) {
  if (is_in_remark_ && remark_.size() < max_remark) remark_ += piece;
}

void XmlObjects::end() {
  if (depth_-- != object_depth()) return;
  if (draft_.type != item_type::undefined) writer_.write(draft_);
  draft_.type = item_type::undefined;
  is_in_remark_ = false;
  check_remark(std::exchange(remark_, {}));
}

}  // namespace varve::datasets
