#include "datasets/osm/updates/change_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <osmium/osm/node.hpp>
#include <osmium/osm/way.hpp>

#include "datasets/osm/updates/stored_objects.h"
#include "datasets/text/errors.h"
#include "datasets/text/json_members.h"
#include "spatial/feature/id_keys.h"

namespace varve::datasets {
namespace {

using osmium::item_type;
using osmium::OSMObject;
using osmium::memory::Buffer;

/// Counts how the objects of a file stand to the stored ones.
struct VersionComparison {
  /// `is_same` is asked only at an equal version.
  template <class IsSame>
  void add(const OSMObject& object, const std::optional<ObjectState>& stored,
           const IsSame& is_same) {
    const bool is_live = stored && !stored->is_deleted;
    if (!stored || object.version() == 0) {
      has_others = has_others || object.visible();
    } else if (object.version() > stored->version) {
      has_higher = true;
    } else if (object.version() < stored->version) {
      has_outdated_deletion = has_outdated_deletion || (is_live && !object.visible());
      if (first_outdated.empty()) {
        first_outdated =
            fmt::format("version {} of {} {}, and the store has version {}", object.version(),
                        osmium::item_type_to_name(object.type()), object.id(), stored->version);
      }
    } else if (is_live && !object.visible()) {
      has_others = true;
    } else if (is_live && !is_same()) {
      ++differing;
    }
  }

  bool has_higher = false;
  bool has_outdated_deletion = false;
  bool has_others = false;  ///< New objects, or deletions at the stored version.
  std::uint64_t differing = 0;
  std::string first_outdated;
};

std::vector<std::int64_t> ids_in(const Buffer& objects, item_type type) {
  std::vector<std::int64_t> ids;
  for (const OSMObject& object : objects.select<OSMObject>()) {
    if (object.type() == type) ids.push_back(object.id());
  }
  sort_uniquely(ids);
  return ids;
}

/// The side trees do not have a node's tags. Its feature has them, if the store keeps that.
bool may_have_same_tags(const osmium::Node& node, const Reader& features) {
  if (node.tags().empty()) return true;
  const std::optional<Feature> feature =
      features.get(spatial::numbered_id(spatial::IdFamily::node, node.id()));
  if (!feature) return true;
  JsonMembers members;
  const std::span<const JsonMember> properties = members.of(feature->properties());
  return properties.size() == node.tags().size() &&
         std::ranges::all_of(properties, [&](const JsonMember& one) {
           return node.tags().has_tag(std::string(one.key).c_str(), std::string(one.text).c_str());
         });
}

void compare_nodes(const Buffer& objects, const spatial::SideView& sides, const Reader& features,
                   VersionComparison& comparison) {
  const std::vector<NodeRecord> stored = stored_nodes(sides, ids_in(objects, item_type::node));
  for (const osmium::Node& node : objects.select<osmium::Node>()) {
    const auto found = std::ranges::lower_bound(stored, node.id(), {}, &NodeRecord::id);
    const bool is_known = found != stored.end() && found->id == node.id();
    comparison.add(node, is_known ? std::optional(found->state) : std::nullopt, [&] {
      return found->location == node.location() && found->state.has_tags != node.tags().empty() &&
             may_have_same_tags(node, features);
    });
  }
}

void compare_parents(const Buffer& objects, item_type type, const spatial::SideView& sides,
                     VersionComparison& comparison) {
  const std::vector<std::int64_t> ids = ids_in(objects, type);
  const auto values = sides.find(type == item_type::way ? way_tree : relation_tree, ids);
  for (const OSMObject& object : objects.select<OSMObject>()) {
    if (object.type() != type) continue;
    const auto position = std::ranges::lower_bound(ids, object.id()) - ids.begin();
    const std::optional<std::string>& value = values[static_cast<std::size_t>(position)];
    const ObjectRecord stored = value ? ObjectRecord::decode(*value) : ObjectRecord();
    comparison.add(object, value ? std::optional(stored.state) : std::nullopt,
                   [&] { return stored.has_contents_of(object); });
  }
}

/// Of the passes over an edit.
std::size_t pass_of(const OSMObject& object) {
  return object.visible() ? 0 : 3 - osmium::item_type_to_nwr_index(object.type());
}

}  // namespace

ChangeFile::ChangeFile(OsmFile& file, Spill* memory) : spool_(memory) {
  while (const Buffer objects = file.read()) {
    for (const OSMObject& object : objects.select<OSMObject>()) {
      spool_.add(object);
      ++objects_;
    }
    ends_.push_back(spool_.end());
  }
  const EditorMarks marks = file.editor_marks();
  is_marked_as_edit_ = marks.has_generator || marks.has_if_unused;
}

Buffer ChangeFile::buffer(std::size_t position) const {
  return spool_.between(position == 0 ? 0 : ends_[position - 1], ends_[position]);
}

ChangeFile::Survey ChangeFile::survey(const spatial::SideView& sides, const Reader& features,
                                      std::string_view name) const {
  VersionComparison comparison;
  for (std::size_t position = 0; position < ends_.size(); ++position) {
    const Buffer objects = buffer(position);
    compare_nodes(objects, sides, features, comparison);
    compare_parents(objects, item_type::way, sides, comparison);
    compare_parents(objects, item_type::relation, sides, comparison);
  }
  const bool has_outdated = !comparison.first_outdated.empty();
  if (is_marked_as_edit_ && has_outdated) {
    throw_invalid_input(name,
                        fmt::format("it is an editor's file that changes {}; nothing was applied",
                                    comparison.first_outdated));
  }
  // As a diff, only a part of such a file would apply.
  const bool looks_like_edit =
      comparison.differing > 0 && comparison.has_others && !comparison.has_higher && !has_outdated;
  if (is_marked_as_edit_ || looks_like_edit) {
    require_nodes_of_ways(sides, name);
    return {.is_edit = true};
  }
  return {.is_behind = comparison.has_outdated_deletion, .differing = comparison.differing};
}

/// A way that a clipped extract has cut may go on lacking the same nodes.
void ChangeFile::require_nodes_of_ways(const spatial::SideView& sides,
                                       std::string_view name) const {
  if (objects_ == 0) return;
  const Buffer objects = spool_.between(0, spool_.end());
  const std::vector<std::int64_t> given = ids_in(objects, item_type::node);
  for (const osmium::Way& way : objects.select<osmium::Way>()) {
    const std::optional<std::string> value = sides.find(way_tree, std::array{way.id()}).front();
    std::vector<std::int64_t> had =
        value ? ObjectRecord::decode(*value).parts : std::vector<std::int64_t>();
    sort_uniquely(had);
    for (const std::int64_t node : parts_of(way)) {
      if (std::ranges::binary_search(given, node) || std::ranges::binary_search(had, node))
        continue;
      const std::vector<NodeRecord> stored = stored_nodes(sides, std::array{node});
      if (!stored.empty() && !stored.front().state.is_deleted) continue;
      throw_invalid_input(name, fmt::format("it is an editor's file that gives way {} the node {}, "
                                            "which the store lacks; nothing was applied",
                                            way.id(), node));
    }
  }
}

Buffer ChangeFile::read() {
  while (buffers_read_ < passes_ * ends_.size()) {
    const std::size_t pass = buffers_read_ / ends_.size();
    Buffer all = buffer(buffers_read_++ % ends_.size());
    if (passes_ == 1) return all;
    Buffer some(all.committed());
    for (const OSMObject& object : all.select<OSMObject>()) {
      if (pass_of(object) == pass) some.add_item(object);
    }
    some.commit();
    if (some.committed() > 0) return some;
  }
  return {};
}

}  // namespace varve::datasets
