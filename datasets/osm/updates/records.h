#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <osmium/osm/object.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/osm/object_writer.h"

// OSM objects as an updatable store keeps them: see "Side trees" in docs/format.md.

namespace varve::datasets {

/// The positions of the side trees.
enum SideTree : std::uint8_t { node_tree, way_tree, relation_tree, node_link_tree, way_link_tree };
inline constexpr std::array<std::string_view, 5> side_tree_names = {
    "osm nodes", "osm ways", "osm relations", "osm ways of nodes", "osm relations of ways"};

/// Nodes are stored in blocks of neighbouring ids, since a key would take more room than a node.
constexpr std::int64_t block_of_node(std::int64_t id) { return id >> 8; }

/// Links from nodes to ways are stored for each group of neighbouring node ids, not for each node.
/// Most ways touch only one or two groups.
constexpr std::int64_t group_of_node(std::int64_t id) { return id >> 6; }

/// What the store knows of an object's latest version.
struct ObjectState {
  static constexpr std::uint8_t max_holders = 15;

  std::uint32_t version = 0;  ///< Zero if it has none.
  bool is_deleted = false;
  bool has_tags = false;

  /// How many extracts are known to hold this version: see version_rules.h.
  std::uint8_t holders = 1;

  friend bool operator==(const ObjectState&, const ObjectState&) = default;
};

struct NodeRecord {
  std::int64_t id = 0;
  ObjectState state = {};
  osmium::Location location = osmium::Location();
};

/// The nodes must belong to one block, and be sorted by id.
std::string encode_block(const std::vector<NodeRecord>& nodes);
void decode_block(std::int64_t block, std::string_view bytes, std::vector<NodeRecord>& nodes);

/// A way, or a relation.
struct ObjectRecord {
  ObjectState state;
  std::vector<std::int64_t> parts;  ///< The ids of its nodes, or of its member ways.
  std::string_view tags;  ///< Encoded, and within the decoded bytes. Empty if it has none.

  static ObjectRecord decode(std::string_view bytes);

  /// Whether `object` has the same parts, and the same tags in any order.
  bool has_contents_of(const osmium::OSMObject& object) const;

  /// Fills `draft` with this object.
  void fill(ObjectDraft& draft, osmium::item_type type, std::int64_t id) const;
};

std::vector<std::int64_t> parts_of(const osmium::OSMObject& object);
std::string encode_object(const osmium::OSMObject& object, const ObjectState& state);

/// An encoded way or relation, with another state and the same parts and tags.
std::string with_state(std::string_view bytes, const ObjectState& state);

/// A link leads from a part to the "whole" that contains it: from a node group to a way, or from a
/// way to a relation. Its key is the part's number followed by these bytes, which encode the
/// whole's id.
std::string encode_link(std::int64_t whole);
std::int64_t decode_link(std::string_view bytes);

/// Sorts ids and removes duplicates.
template <class Ids>
void sort_uniquely(Ids& ids) {
  std::ranges::sort(ids);
  ids.resize(ids.size() - std::ranges::unique(ids).size());
}

}  // namespace varve::datasets
