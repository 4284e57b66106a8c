#include "datasets/osm/updates/records.h"

#include <osmium/osm/relation.hpp>
#include <osmium/osm/way.hpp>

#include "core/base/coding.h"
#include "spatial/write/side_trees.h"

namespace varve::datasets {
namespace {

using core::Decoder;
using core::put_signed_varint;
using core::put_varint;

constexpr std::string_view osm_origin = "a stored OSM object";
constexpr std::uint64_t deleted_flag = 1;
constexpr std::uint64_t tagged_flag = 2;
constexpr int flag_bits = 2;
constexpr int holders_shift = 32 + flag_bits;

/// The usual one holder is stored as zero, and so takes no room.
std::uint64_t word_of(const ObjectState& state) {
  return (std::uint64_t{state.holders} ^ 1) << holders_shift |
         std::uint64_t{state.version} << flag_bits | (state.has_tags ? tagged_flag : 0) |
         (state.is_deleted ? deleted_flag : 0);
}

ObjectState state_in(std::uint64_t word) {
  return {static_cast<std::uint32_t>(word >> flag_bits), (word & deleted_flag) != 0,
          (word & tagged_flag) != 0, static_cast<std::uint8_t>(word >> holders_shift ^ 1)};
}

/// Ids may be any 64 bits, so their differences wrap.
std::int64_t wrapping_sum(std::int64_t a, std::int64_t b, bool subtracts = false) {
  const auto step = static_cast<std::uint64_t>(b);
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(a) + (subtracts ? 0 - step : step));
}

}  // namespace

std::string encode_block(const std::vector<NodeRecord>& nodes) {
  std::string bytes;
  osmium::Location last(0, 0);
  for (const NodeRecord& node : nodes) {
    bytes += static_cast<char>(node.id);
    put_varint(bytes, word_of(node.state));
    if (node.state.is_deleted) continue;
    put_signed_varint(bytes, std::int64_t{node.location.x()} - last.x());
    put_signed_varint(bytes, std::int64_t{node.location.y()} - last.y());
    last = node.location;
  }
  return bytes;
}

void decode_block(std::int64_t block, std::string_view bytes, std::vector<NodeRecord>& nodes) {
  nodes.clear();
  std::int64_t x = 0;
  std::int64_t y = 0;
  for (Decoder in(bytes, osm_origin); !in.done();) {
    const std::int64_t id = block * 256 + in.fixed<std::uint8_t>();
    NodeRecord& node = nodes.emplace_back(NodeRecord{id, state_in(in.varint())});
    if (node.state.is_deleted) continue;
    x = wrapping_sum(x, in.signed_varint());
    y = wrapping_sum(y, in.signed_varint());
    node.location = osmium::Location(x, y);
  }
}

std::vector<std::int64_t> parts_of(const osmium::OSMObject& object) {
  std::vector<std::int64_t> ids;
  if (!object.visible()) return ids;
  if (object.type() == osmium::item_type::way) {
    const osmium::WayNodeList& nodes = static_cast<const osmium::Way&>(object).nodes();
    ids.reserve(nodes.size());
    for (const osmium::NodeRef& node : nodes) ids.push_back(node.ref());
    return ids;
  }
  for (const osmium::RelationMember& member :
       static_cast<const osmium::Relation&>(object).members()) {
    if (member.type() == osmium::item_type::way) ids.push_back(member.ref());
  }
  return ids;
}

std::string encode_object(const osmium::OSMObject& object, const ObjectState& state) {
  std::string bytes;
  put_varint(bytes, word_of(state) & ~tagged_flag);
  const std::vector<std::int64_t> parts = parts_of(object);
  put_varint(bytes, parts.size());
  std::int64_t last = 0;
  for (const std::int64_t id : parts)
    put_signed_varint(bytes, wrapping_sum(id, std::exchange(last, id), true));
  if (!object.visible()) return bytes;
  for (const osmium::Tag& tag : object.tags()) {
    core::put_sized(bytes, tag.key());
    core::put_sized(bytes, tag.value());
  }
  return bytes;
}

std::string with_state(std::string_view bytes, const ObjectState& state) {
  Decoder in(bytes, osm_origin);
  in.varint();
  std::string changed;
  put_varint(changed, word_of(state) & ~tagged_flag);
  return changed.append(in.rest());
}

ObjectRecord ObjectRecord::decode(std::string_view bytes) {
  Decoder in(bytes, osm_origin);
  ObjectRecord record{state_in(in.varint()), {}, {}};
  std::int64_t last = 0;
  for (std::uint64_t left = in.varint(); left > 0; --left)
    record.parts.push_back(last = wrapping_sum(last, in.signed_varint()));
  record.tags = in.rest();
  record.state.has_tags = !record.tags.empty();
  return record;
}

bool ObjectRecord::has_contents_of(const osmium::OSMObject& object) const {
  std::size_t count = 0;
  for (Decoder in(tags, osm_origin); !in.done(); ++count) {
    const std::string key(in.sized());
    if (!object.tags().has_tag(key.c_str(), std::string(in.sized()).c_str())) return false;
  }
  return count == object.tags().size() && parts == parts_of(object);
}

void ObjectRecord::fill(ObjectDraft& draft, osmium::item_type type, std::int64_t id) const {
  draft.start(type);
  draft.id = id;
  for (const std::int64_t part : parts) {
    if (type == osmium::item_type::way) {
      draft.nodes.emplace_back(part);
    } else {
      draft.members.push_back({osmium::item_type::way, part, ""});  // Assembly ignores roles.
    }
  }
  for (Decoder in(tags, osm_origin); !in.done();) {
    const std::string_view key = in.sized();
    draft.tags.emplace_back(key, in.sized());
  }
}

std::string encode_link(std::int64_t whole) {
  std::string bytes;
  put_signed_varint(bytes, whole);
  return bytes;
}

std::int64_t decode_link(std::string_view bytes) {
  return Decoder(bytes, osm_origin).signed_varint();
}

}  // namespace varve::datasets
