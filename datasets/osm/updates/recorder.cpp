#include "datasets/osm/updates/recorder.h"

#include <fmt/core.h>

#include <algorithm>
#include <osmium/builder/osm_object_builder.hpp>

#include "datasets/osm/feature_builder.h"
#include "datasets/osm/overpass.h"
#include "datasets/osm/updates/stored_objects.h"
#include "datasets/text/errors.h"
#include "spatial/feature/id_keys.h"

namespace varve::datasets {
namespace {

using osmium::item_type;
using osmium::OSMObject;
using osmium::memory::Buffer;

constexpr std::size_t first_buffer_bytes = 4096;

/// Removes and returns the leading objects of `rest` that have the same `key`.
template <class Key>
std::span<const OSMObject* const> take_alike(std::span<const OSMObject* const>& rest,
                                             const Key& key) {
  const auto end = std::ranges::find_if(
      rest, [&](const OSMObject* object) { return key(*object) != key(*rest.front()); });
  const std::span alike(rest.begin(), end);
  rest = {end, rest.end()};
  return alike;
}

std::int64_t id_in(const OSMObject& object) { return object.id(); }
std::int64_t block_in(const OSMObject& object) { return block_of_node(object.id()); }

template <class Key>
std::vector<std::int64_t> keys_of(std::span<const OSMObject* const> objects, const Key& key) {
  std::vector<std::int64_t> keys;
  while (!objects.empty()) keys.push_back(key(*take_alike(objects, key).front()));
  return keys;
}

/// Extracts the locations embedded in ways, as nodes with no version and no tags. Throws if an
/// object has locations but no node ids.
Buffer carried_nodes(const Buffer& objects) {
  Buffer nodes(first_buffer_bytes);
  for (const OSMObject& object : objects.select<OSMObject>()) {
    bool is_cut_off = center_of(object).has_value();
    if (object.type() == item_type::way) {
      for (const osmium::NodeRef& node : static_cast<const osmium::Way&>(object).nodes()) {
        is_cut_off = is_cut_off || node.ref() == nameless_node;
        if (!node.location().is_defined()) continue;
        osmium::builder::NodeBuilder(nodes).set_id(node.ref()).set_location(node.location());
        nodes.commit();
      }
    }
    if (is_cut_off) {
      throw_invalid_input(
          fmt::format("{} {} has places but not the ids of its nodes, which `updatable` needs; ask "
                      "Overpass for (._;>;); out meta;",
                      osmium::item_type_to_name(object.type()), object.id()));
    }
  }
  return nodes;
}

}  // namespace

Recorder::Recorder(spatial::BulkLoad& load, const ReadOptions& options, Changed& changed)
    : load_(load),
      options_(options),
      changed_(changed),
      is_update_(has_objects(load.sides())),
      had_features_(load.sides().may_have_features()) {}

void Recorder::start_file(const FileRules& rules) {
  rules_ = rules;
  rules_.replaces_equal_versions = rules.kind == FileRules::Kind::extract && is_update_;
  overlap_ = {};
}

FeatureBatch Recorder::record(const Buffer& objects) {
  const Buffer carried = carried_nodes(objects);
  std::array<std::vector<const OSMObject*>, 3> by_type;
  for (const Buffer* const buffer : {&objects, &carried}) {
    for (const OSMObject& object : buffer->select<OSMObject>())
      by_type.at(osmium::item_type_to_nwr_index(object.type())).push_back(&object);
  }
  for (std::vector<const OSMObject*>& some : by_type) {
    if (!std::ranges::is_sorted(some, {}, &OSMObject::id))
      std::ranges::stable_sort(some, {}, &OSMObject::id);
  }

  features_ = Buffer(first_buffer_bytes);
  record_nodes(by_type[0]);
  record_parents(by_type[1], way_tree);
  record_parents(by_type[2], relation_tree);
  load_.write(std::exchange(batch_, {}));
  FeatureBatch batch = build_features(features_, options_);
  batch.outdated = std::exchange(outdated_, {});
  batch.skipped.merge(std::exchange(skipped_, {}));
  if (not_newer_ > 0) batch.skipped["not-newer"] = std::exchange(not_newer_, 0);
  if (reused_ids_ > 0)
    batch.warnings
        ["a negative id that the store has already, perhaps from another editor's file, was taken "
         "for the same object"] = std::exchange(reused_ids_, 0);
  return batch;
}

bool Recorder::takes(const OSMObject& object, std::optional<ObjectState>& state) {
  const std::optional<ObjectState> before = state;
  ++overlap_.objects;
  if (before) ++overlap_.known;
  if (before && object.version() > before->version) ++overlap_.newer;
  if (rules_.kind == FileRules::Kind::edit && !object.visible() && is_kept_in_use(object)) {
    ++skipped_["still-used"];
    return false;
  }
  if (supersedes(object, state, rules_)) return true;
  if (!object.visible() && state != before) {
    ++skipped_["in-another-extract"];
  } else if (is_update_) {
    ++not_newer_;
  }
  return false;
}

/// As OSM's server does with an upload, keeps an object that others need, or refuses the file.
bool Recorder::is_kept_in_use(const OSMObject& deleted) const {
  if (deleted.type() == item_type::relation) return false;
  const bool is_node = deleted.type() == item_type::node;
  const std::array ids = {deleted.id()};
  const std::vector<std::int64_t> users =
      (is_node ? ways_of_nodes : relations_of_ways)(load_.sides(), ids);
  if (users.empty() || rules_.keeps_used) return !users.empty();
  throw_invalid_input(
      fmt::format("it is an editor's file that deletes {} {}, which {} {} still has; nothing was "
                  "applied",
                  osmium::item_type_to_name(deleted.type()), deleted.id(),
                  is_node ? "way" : "relation", users.front()));
}

/// Handles a negative id that comes again with other content: each editor's file numbers its new
/// objects from -1. In a first load this throws. In a later load it only warns, since the file may
/// be the same one after more editing.
void Recorder::note_reuse(const OSMObject& object, std::uint32_t known_version) {
  if (known_version != 0 && object.version() > known_version) return;
  ++reused_ids_;
  if (is_update_ || options_.is_change) return;
  throw_invalid_input(fmt::format(
      "{} {} differs from an earlier one with that id, and an `updatable` store can hold only "
      "one; number the files apart with osmium renumber, or use `new_ids` instead",
      osmium::item_type_to_name(object.type()), object.id()));
}

void Recorder::record_nodes(Objects nodes) {
  const spatial::SideView sides = load_.sides();
  const std::vector<std::int64_t> blocks = keys_of(nodes, block_in);
  const auto values = sides.find(node_tree, blocks);
  std::vector<NodeRecord> block;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    decode_block(blocks[i], values[i].value_or(""), block);
    for (Objects rest = take_alike(nodes, block_in); !rest.empty();)
      record_node(take_alike(rest, id_in), block);
    if (const std::string value = encode_block(block); value != values[i])
      batch_.put(node_tree, blocks[i], "", value);
  }
}

void Recorder::record_node(Objects versions, std::vector<NodeRecord>& block) {
  const std::int64_t id = versions.front()->id();
  auto place = block.empty() || block.back().id < id
                   ? block.end()
                   : std::ranges::lower_bound(block, id, {}, &NodeRecord::id);
  const bool was_known = place != block.end() && place->id == id;
  const NodeRecord before = was_known ? *place : NodeRecord{id};
  if (id < 0 && before.location.is_defined()) {
    const osmium::Location location = static_cast<const osmium::Node*>(versions.back())->location();
    if (location.is_defined() && location != before.location)
      note_reuse(*versions.back(), before.state.version);
  }

  std::optional<ObjectState> state = was_known ? std::optional(before.state) : std::nullopt;
  const osmium::Node* latest = nullptr;
  for (const OSMObject* const seen : versions) {
    if (takes(*seen, state)) latest = static_cast<const osmium::Node*>(seen);
  }
  if (!state) return;
  if (!was_known) place = block.insert(place, before);
  place->state = *state;
  if (latest == nullptr) return;
  place->location = latest->visible() ? latest->location() : osmium::Location();

  if (is_update_ && place->location != before.location) changed_.nodes.push_back(id);
  if (was_known ? before.state.has_tags || options_.all_nodes : had_features_)
    outdated_.push_back(spatial::numbered_id(spatial::IdFamily::node, id));
  if (!latest->visible() || !(place->state.has_tags || options_.all_nodes)) return;
  features_.add_item(*latest);
  features_.commit();
}

void Recorder::record_parents(Objects parents, SideTree tree) {
  const spatial::SideView sides = load_.sides();
  for (const auto& value : sides.find(tree, keys_of(parents, id_in))) {
    ObjectRecord old = value ? ObjectRecord::decode(*value) : ObjectRecord();
    std::optional<ObjectState> state = value ? std::optional(old.state) : std::nullopt;
    const std::int64_t id = parents.front()->id();
    const OSMObject* latest = nullptr;
    for (const OSMObject* const seen : take_alike(parents, id_in)) {
      if (id < 0 && !old.parts.empty() && seen->visible() && parts_of(*seen) != old.parts)
        note_reuse(*seen, old.state.version);
      if (takes(*seen, state)) latest = seen;
    }
    const ObjectState now = state.value_or(old.state);
    if (latest == nullptr) {
      if (now != old.state) batch_.put(tree, id, "", with_state(value.value_or(""), now));
      continue;
    }
    batch_.put(tree, id, "", encode_object(*latest, now));
    relink(*latest, std::move(old.parts));
    (tree == way_tree ? changed_.ways : changed_.relations).push_back(id);
  }
}

void Recorder::relink(const OSMObject& whole, std::vector<std::int64_t> old_parts) {
  const bool is_way = whole.type() == item_type::way;
  std::vector<std::int64_t> new_parts = parts_of(whole);
  for (std::vector<std::int64_t>* const parts : {&old_parts, &new_parts}) {
    if (is_way) std::ranges::transform(*parts, parts->begin(), group_of_node);
    sort_uniquely(*parts);
  }
  const SideTree tree = is_way ? node_link_tree : way_link_tree;
  const std::string link = encode_link(whole.id());
  for (const std::int64_t part : old_parts) {
    if (!std::ranges::binary_search(new_parts, part)) batch_.put(tree, part, link, std::nullopt);
  }
  for (const std::int64_t part : new_parts) {
    if (!std::ranges::binary_search(old_parts, part)) batch_.put(tree, part, link, "");
  }
}

}  // namespace varve::datasets
