#include "datasets/osm/updates/rebuilder.h"

#include <algorithm>

#include "datasets/osm/feature_builder.h"
#include "datasets/osm/resolver.h"
#include "spatial/feature/id_keys.h"

namespace varve::datasets {
namespace {

using osmium::item_type;

/// These counts give tasks of about the usual size.
constexpr std::size_t ways_per_task = 2048;
constexpr std::size_t relations_per_task = 32;

std::span<const std::int64_t> take_some(std::span<const std::int64_t>& rest, std::size_t most) {
  const std::span<const std::int64_t> some = rest.first(std::min(most, rest.size()));
  rest = rest.subspan(some.size());
  return some;
}

/// Writes the stored, undeleted objects with these ids to `writer`. Returns the sorted ids of their
/// parts: the nodes of ways, or the member ways of relations.
std::vector<std::int64_t> write_stored(const spatial::SideView& sides, item_type type,
                                       std::span<const std::int64_t> ids, bool with_tags,
                                       ObjectWriter& writer) {
  const auto values = sides.find(type == item_type::way ? way_tree : relation_tree, ids);
  std::vector<std::int64_t> parts;
  ObjectDraft draft;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    const std::optional<std::string>& value = values[i];
    if (!value) continue;
    ObjectRecord record = ObjectRecord::decode(*value);
    if (record.is_deleted || (with_tags && type == item_type::way && record.tags.empty())) continue;
    if (!with_tags) record.tags = {};
    record.fill(draft, type, ids[i]);
    writer.write(draft);
    parts.insert(parts.end(), record.parts.begin(), record.parts.end());
  }
  sort_uniquely(parts);
  return parts;
}

}  // namespace

Rebuilder::Rebuilder(spatial::SideView sides, bool is_update, const ReadOptions& options,
                     Changed& changed)
    : sides_(std::move(sides)), is_update_(is_update), options_(options) {
  sort_uniquely(changed.nodes);
  add_ways_of_changed_nodes(changed);
  sort_uniquely(changed.ways);
  if (is_update) {
    for (const std::int64_t relation : parents_of(way_link_tree, changed.ways))
      changed.relations.push_back(relation);
  }
  sort_uniquely(changed.relations);
  ways_ = changed.ways;
  relations_ = changed.relations;
}

std::vector<std::int64_t> Rebuilder::parents_of(SideTree links, Ids parts) const {
  std::vector<std::int64_t> parents;
  for (const std::int64_t part : parts)
    sides_.for_each(links, part,
                    [&](std::string_view link) { parents.push_back(decode_link(link)); });
  sort_uniquely(parents);
  return parents;
}

/// A link leads from a whole group of nodes to a way, so each linked way is checked for a changed
/// node.
void Rebuilder::add_ways_of_changed_nodes(Changed& changed) const {
  for (Ids rest = changed.nodes; !rest.empty();) {
    const Ids nodes = take_some(rest, ways_per_task);
    std::vector<std::int64_t> groups(nodes.size());
    std::ranges::transform(nodes, groups.begin(), group_of_node);
    sort_uniquely(groups);
    const std::vector<std::int64_t> ways = parents_of(node_link_tree, groups);
    const auto values = sides_.find(way_tree, ways);
    const auto is_changed = [&](std::int64_t node) {
      return std::ranges::binary_search(nodes, node);
    };
    for (std::size_t i = 0; i < ways.size(); ++i) {
      if (std::ranges::any_of(ObjectRecord::decode(values[i].value_or("")).parts, is_changed))
        changed.ways.push_back(ways[i]);
    }
  }
}

FeatureSource::Task Rebuilder::next() {
  if (!ways_.empty())
    return [this, ids = take_some(ways_, ways_per_task)] { return rebuild(item_type::way, ids); };
  if (relations_.empty()) return nullptr;
  return [this, ids = take_some(relations_, relations_per_task)] {
    return rebuild(item_type::relation, ids);
  };
}

/// Runs these objects and their parts through the same code as a plain ingest, so that the features
/// come out identical.
FeatureBatch Rebuilder::rebuild(item_type type, Ids ids) const {
  ObjectWriter parents;
  ObjectWriter members;
  std::vector<std::int64_t> parts = write_stored(sides_, type, ids, true, parents);
  if (type == item_type::relation)
    parts = write_stored(sides_, item_type::way, parts, false, members);

  Resolver resolver(options_, nullptr);
  locate_nodes(std::move(parts), resolver);
  osmium::memory::Buffer work(Resolver::initial_bytes);
  for (ObjectWriter* const writer : {&members, &parents}) {
    osmium::memory::Buffer objects = writer->take();
    if (!objects) continue;
    for (osmium::OSMObject& object : objects.select<osmium::OSMObject>())
      resolver.retry(object, work, true);
  }

  FeatureBatch batch = build_features(work, options_);
  if (!is_update_) return batch;
  const auto family = type == item_type::way ? spatial::IdFamily::way : spatial::IdFamily::relation;
  batch.outdated.reserve(ids.size());
  for (const std::int64_t id : ids) batch.outdated.push_back(spatial::numbered_id(family, id));
  return batch;
}

void Rebuilder::locate_nodes(std::vector<std::int64_t> ids, Resolver& resolver) const {
  std::vector<std::int64_t> blocks(ids.size());
  std::ranges::transform(ids, blocks.begin(), block_of_node);
  blocks.erase(std::ranges::unique(blocks).begin(), blocks.end());
  const auto values = sides_.find(node_tree, blocks);
  std::vector<NodeRecord> block;
  auto wanted = ids.begin();
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    decode_block(blocks[i], values[i].value_or(""), block);
    for (const NodeRecord& node : block) {
      while (wanted != ids.end() && *wanted < node.id) ++wanted;
      if (wanted != ids.end() && *wanted == node.id) resolver.locate(node.id, node.location);
    }
  }
}

}  // namespace varve::datasets
