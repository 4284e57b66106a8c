#include "datasets/osm/updates/rebuilder.h"

#include <algorithm>

#include "datasets/osm/feature_builder.h"
#include "datasets/osm/resolver.h"
#include "datasets/osm/updates/stored_objects.h"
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
    if (record.state.is_deleted || (with_tags && type == item_type::way && record.tags.empty()))
      continue;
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
  for (Ids rest = changed.nodes; !rest.empty();) {
    for (const std::int64_t way : ways_of_nodes(sides_, take_some(rest, ways_per_task)))
      changed.ways.push_back(way);
  }
  sort_uniquely(changed.ways);
  if (is_update) {
    for (const std::int64_t relation : relations_of_ways(sides_, changed.ways))
      changed.relations.push_back(relation);
  }
  sort_uniquely(changed.relations);
  ways_ = changed.ways;
  relations_ = changed.relations;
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
  for (const NodeRecord& node : stored_nodes(sides_, parts))
    resolver.locate(node.id, node.location);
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

}  // namespace varve::datasets
