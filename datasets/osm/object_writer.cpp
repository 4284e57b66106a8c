#include "datasets/osm/object_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <osmium/builder/osm_object_builder.hpp>

#include "datasets/osm/tagging.h"
#include "datasets/text/errors.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

namespace builder = osmium::builder;

template <class Builder>
void write_common_parts(Builder& object, const ObjectDraft& draft) {
  object.set_id(draft.id);
  object.set_version(draft.version);
  object.set_visible(draft.is_visible);
  if (draft.type != osmium::item_type::node && draft.location.valid())
    builder::OuterRingBuilder(object).add_node_ref(0, draft.location);  // See `center_of`.
  if (draft.tags.empty()) return;
  builder::TagListBuilder tags(object);
  for (const auto& [key, value] : draft.tags) {
    if (key.find('\0') != std::string::npos || value.find('\0') != std::string::npos)
      throw_invalid_input("a tag has the character U+0000, which OSM does not allow");
    const std::string_view k = or_long_text_mark(key);
    const std::string_view v = or_long_text_mark(value);
    tags.add_tag(k.data(), k.size(), v.data(), v.size());
  }
}

bool has_long_text(const ObjectDraft& draft) {
  const auto is_long = [](const std::string& text) {
    return or_long_text_mark(text).size() < text.size();
  };
  return std::ranges::any_of(
             draft.tags,
             [&](const auto& tag) { return is_long(tag.first) || is_long(tag.second); }) ||
         std::ranges::any_of(draft.members, is_long, &ObjectDraft::Member::role);
}

}  // namespace

void ObjectDraft::start(osmium::item_type new_type) {
  type = new_type;
  version = 0;
  is_visible = true;
  location = osmium::Location();
  tags.clear();
  nodes.clear();
  members.clear();
}

void ObjectWriter::write(const ObjectDraft& draft) {
  if (!marks_long_text_ && has_long_text(draft)) throw_invalid_input(long_text_refusal);
  if (draft.type == osmium::item_type::way) {
    write_way(draft);
  } else if (draft.type == osmium::item_type::relation) {
    write_relation(draft);
  } else {
    builder::NodeBuilder node(objects_);
    node.set_location(draft.location);
    write_common_parts(node, draft);
  }
  objects_.commit();
}

void ObjectWriter::write_way(const ObjectDraft& draft) {
  builder::WayBuilder way(objects_);
  write_common_parts(way, draft);
  builder::WayNodeListBuilder nodes(way);
  for (const osmium::NodeRef& node : draft.nodes) nodes.add_node_ref(node);
}

void ObjectWriter::write_relation(const ObjectDraft& draft) {
  for (const ObjectDraft::Member& member : draft.members) {
    if (member.type != osmium::item_type::way || member.nodes.empty()) continue;
    ObjectDraft way;
    way.type = member.type;
    way.id = member.id;
    way.nodes = member.nodes;
    write_way(way);
    objects_.commit();
  }
  builder::RelationBuilder relation(objects_);
  write_common_parts(relation, draft);
  builder::RelationMemberListBuilder members(relation);
  for (const ObjectDraft::Member& member : draft.members)
    members.add_member(member.type, member.id, or_long_text_mark(member.role).data());
}

osmium::memory::Buffer ObjectWriter::take() {
  if (bytes() == 0) return {};
  return std::exchange(objects_, osmium::memory::Buffer(initial_bytes));
}

osmium::item_type osm_type_named(std::string_view name) {
  if (name == "node") return osmium::item_type::node;
  if (name == "way") return osmium::item_type::way;
  return name == "relation" ? osmium::item_type::relation : osmium::item_type::undefined;
}

osmium::Location location_at(double lon, double lat) {
  // Further out, libosmium's integers would overflow.
  return std::abs(lon) > 181 || std::abs(lat) > 91 ? osmium::Location()
                                                   : osmium::Location(lon, lat);
}

void check_remark(std::string_view remark) {
  if (const std::size_t at = remark.find("runtime error"); at != std::string_view::npos) {
    throw_invalid_input(fmt::format("the download is incomplete; Overpass says: {}",
                                    spatial::excerpt(remark.substr(at))));
  }
}

}  // namespace varve::datasets
