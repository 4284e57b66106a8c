#include "datasets/osm/updates/stored_objects.h"

#include <algorithm>

namespace varve::datasets {
namespace {

std::vector<std::int64_t> distinct_keys(ObjectIds ids, std::int64_t (*key_of)(std::int64_t)) {
  std::vector<std::int64_t> keys(ids.size());
  std::ranges::transform(ids, keys.begin(), key_of);
  keys.erase(std::ranges::unique(keys).begin(), keys.end());
  return keys;
}

std::vector<std::int64_t> linked_to(const spatial::SideView& sides, SideTree links,
                                    ObjectIds parts) {
  std::vector<std::int64_t> wholes;
  for (const std::int64_t part : parts)
    sides.for_each(links, part,
                   [&](std::string_view link) { wholes.push_back(decode_link(link)); });
  sort_uniquely(wholes);
  return wholes;
}

}  // namespace

bool has_objects(const spatial::SideView& sides) {
  return !sides.is_empty(node_tree) || !sides.is_empty(way_tree) || !sides.is_empty(relation_tree);
}

std::vector<NodeRecord> stored_nodes(const spatial::SideView& sides, ObjectIds nodes) {
  const std::vector<std::int64_t> blocks = distinct_keys(nodes, block_of_node);
  const auto values = sides.find(node_tree, blocks);
  std::vector<NodeRecord> found;
  found.reserve(nodes.size());
  std::vector<NodeRecord> block;
  auto wanted = nodes.begin();
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const std::optional<std::string>& value = values[i];
    if (!value) continue;
    decode_block(blocks[i], *value, block);
    for (const NodeRecord& node : block) {
      while (wanted != nodes.end() && *wanted < node.id) ++wanted;
      if (wanted != nodes.end() && *wanted == node.id) found.push_back(node);
    }
  }
  return found;
}

/// A link leads from a whole group of nodes to a way, so each linked way is checked.
std::vector<std::int64_t> ways_of_nodes(const spatial::SideView& sides, ObjectIds nodes) {
  const std::vector<std::int64_t> linked =
      linked_to(sides, node_link_tree, distinct_keys(nodes, group_of_node));
  const auto values = sides.find(way_tree, linked);
  const auto is_given = [&](std::int64_t node) { return std::ranges::binary_search(nodes, node); };
  std::vector<std::int64_t> ways;
  for (std::size_t i = 0; i < linked.size(); ++i) {
    if (std::ranges::any_of(ObjectRecord::decode(values[i].value_or("")).parts, is_given))
      ways.push_back(linked[i]);
  }
  return ways;
}

std::vector<std::int64_t> relations_of_ways(const spatial::SideView& sides, ObjectIds ways) {
  return linked_to(sides, way_link_tree, ways);
}

}  // namespace varve::datasets
