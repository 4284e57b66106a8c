#include "datasets/osm/feature_builder.h"

#include <fmt/core.h>

#include <algorithm>
#include <osmium/area/assembler.hpp>
#include <osmium/osm/area.hpp>
#include <osmium/osm/node.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/osm/crossings.h"
#include "datasets/osm/overpass.h"
#include "datasets/osm/tagging.h"
#include "datasets/text/json_output.h"
#include "spatial/feature/id_keys.h"

namespace varve::datasets {
namespace {

using spatial::IdFamily;

constexpr std::size_t initial_area_bytes = 4096;

Point point_at(osmium::Location location) { return {location.lon(), location.lat()}; }

bool is_way(const osmium::RelationMember& member) {
  return member.type() == osmium::item_type::way;
}

bool is_complete(const osmium::Way* way) {
  return std::ranges::all_of(way->nodes(),
                             [](const osmium::NodeRef& node) { return node.location().valid(); });
}

Id id_of(const osmium::OSMObject& object) {
  if (object.type() == osmium::item_type::node)
    return spatial::numbered_id(IdFamily::node, object.id());
  const bool is_relation = object.type() == osmium::item_type::relation;
  return spatial::numbered_id(is_relation ? IdFamily::relation : IdFamily::way, object.id());
}

class FeatureBuilder {
 public:
  explicit FeatureBuilder(const ReadOptions& options);

  void add(const osmium::Node& node);
  void add(const osmium::Way& way);
  void add(const osmium::Relation& relation, const std::vector<const osmium::Way*>& ways);

  /// Erases the object's feature, unless this same version has just been stored.
  void withdraw(const osmium::OSMObject& object) {
    if (last_stored_ == nullptr || *last_stored_ != object) batch_.writes.erase(id_of(object));
  }

  FeatureBatch finish() { return std::move(batch_); }

 private:
  // The next four functions append to `outline_`, or return false and leave it unchanged.
  bool trace_line(const osmium::Way& way);
  bool trace_route(const std::vector<const osmium::Way*>& ways);
  bool assemble(const osmium::Way& way);
  bool assemble(const osmium::Relation& relation, const std::vector<const osmium::Way*>& ways);

  /// Appends the area in `areas_`, which may have been assembled `turned_halfway`.
  bool trace_area(bool may_be_single, bool is_turned);
  void trace_ring(const osmium::NodeRefList& ring, bool is_turned);

  /// Stores `outline_` with the object's tags, less the one with the key `omitted`.
  void store(const osmium::OSMObject& object, std::optional<std::string_view> omitted = {});
  void store_point(const osmium::OSMObject& object, osmium::Location location);

  /// Counts the object as skipped. A tagged object with an Overpass center is stored as that point
  /// instead.
  void skip(const osmium::OSMObject& object, const char* reason);
  void skip_for_long_text(const osmium::OSMObject& object);

  const ReadOptions& options_;
  osmium::area::AssemblerConfig config_;
  osmium::memory::Buffer areas_;
  Outline outline_;
  std::vector<std::string_view> keys_;
  std::string properties_;
  FeatureBatch batch_;
  const osmium::OSMObject* last_stored_ = nullptr;
};

FeatureBuilder::FeatureBuilder(const ReadOptions& options)
    : options_(options), areas_(initial_area_bytes) {
  config_.create_empty_areas = false;  // Otherwise a failed assembly would report success.
}

void FeatureBuilder::add(const osmium::Node& node) {
  if (!node.location().valid()) return skip(node, "invalid-location");
  store_point(node, node.location());
}

void FeatureBuilder::add(const osmium::Way& way) {
  const osmium::WayNodeList& nodes = way.nodes();
  if (nodes.empty() || !is_complete(&way)) {
    if (!options_.keep_incomplete || !trace_line(way)) return skip(way, "missing-nodes");
    return store(way);
  }
  const bool is_area =
      nodes.size() > 3 && nodes.ends_have_same_location() && means_area(way.tags());
  if (!(is_area && assemble(way)) && !trace_line(way)) return skip(way, "too-few-points");
  store(way);
}

void FeatureBuilder::add(const osmium::Relation& relation,
                         const std::vector<const osmium::Way*>& ways) {
  const RelationKind kind = kind_of_relation(relation.tags());
  if (kind == RelationKind::other) return skip(relation, "other-relation-type");
  const auto members = std::count_if(relation.members().begin(), relation.members().end(), is_way);
  if (ways.empty() ||
      (kind == RelationKind::area && std::ranges::count_if(ways, is_complete) != members))
    return skip(relation, "missing-members");
  if (kind == RelationKind::route) {
    if (!trace_route(ways)) return skip(relation, "too-few-points");
    return store(relation);
  }
  if (!assemble(relation, ways)) return skip(relation, "broken-multipolygon");
  store(relation, "type");  // Drop the `type` tag, as `osmium export` does.
}

bool FeatureBuilder::trace_line(const osmium::Way& way) {
  const std::size_t first = outline_.points.size();
  osmium::Location last;
  for (const osmium::NodeRef& node : way.nodes()) {
    if (!node.location().valid()) continue;
    if (node.location() != last) outline_.points.push_back(point_at(node.location()));
    last = node.location();
  }
  const auto size = static_cast<std::uint32_t>(outline_.points.size() - first);
  if (size < 2) {
    outline_.points.resize(first);
    return false;
  }
  outline_.parts.push_back({GeometryType::line_string, size});
  return true;
}

bool FeatureBuilder::trace_route(const std::vector<const osmium::Way*>& ways) {
  std::uint32_t lines = 0;
  for (const osmium::Way* const way : ways) lines += trace_line(*way) ? 1U : 0U;
  if (lines > 0)
    outline_.parts.insert(outline_.parts.begin(), {GeometryType::multi_line_string, lines});
  return lines > 0;
}

bool FeatureBuilder::assemble(const osmium::Way& way) {
  const auto attempt = [this](const osmium::Way& ring, bool is_turned) {
    areas_.clear();
    return osmium::area::Assembler(config_)(ring, areas_) && trace_area(true, is_turned);
  };
  if (!crosses_antimeridian(way)) return attempt(way, false);
  osmium::memory::Buffer copies(initial_area_bytes);
  const osmium::Way& turned = *turned_halfway({&way}, copies).front();
  return (!crosses_antimeridian(turned) && attempt(turned, true)) || attempt(way, false);
}

bool FeatureBuilder::assemble(const osmium::Relation& relation,
                              const std::vector<const osmium::Way*>& ways) {
  const auto attempt = [&](const std::vector<const osmium::Way*>& members, bool is_turned) {
    areas_.clear();
    return osmium::area::Assembler(config_)(relation, members, areas_) &&
           trace_area(false, is_turned);
  };
  const auto crosses = [](const osmium::Way* way) { return crosses_antimeridian(*way); };
  if (std::ranges::none_of(ways, crosses)) return attempt(ways, false);
  osmium::memory::Buffer copies(initial_area_bytes);
  const std::vector<const osmium::Way*> turned = turned_halfway(ways, copies);
  return (std::ranges::none_of(turned, crosses) && attempt(turned, true)) || attempt(ways, false);
}

void FeatureBuilder::trace_ring(const osmium::NodeRefList& ring, bool is_turned) {
  outline_.parts.push_back({GeometryType::line_string, static_cast<std::uint32_t>(ring.size())});
  for (const osmium::NodeRef& node : ring)
    outline_.points.push_back(
        point_at(is_turned ? turned_halfway(node.location()) : node.location()));
}

bool FeatureBuilder::trace_area(bool may_be_single, bool is_turned) {
  const auto& area = areas_.get<osmium::Area>(0);
  const auto polygons = static_cast<std::uint32_t>(area.num_rings().first);
  if (polygons == 0) return false;
  if (polygons > 1 || !may_be_single)
    outline_.parts.push_back({GeometryType::multi_polygon, polygons});
  for (const osmium::OuterRing& outer : area.outer_rings()) {
    const auto holes = area.inner_rings(outer);
    outline_.parts.push_back({GeometryType::polygon, static_cast<std::uint32_t>(1 + holes.size())});
    trace_ring(outer, is_turned);
    for (const osmium::InnerRing& hole : holes) trace_ring(hole, is_turned);
  }
  return true;
}

void FeatureBuilder::store(const osmium::OSMObject& object,
                           std::optional<std::string_view> omitted) {
  bool is_utf8 = true;
  bool repeats_a_key = false;
  keys_.clear();
  properties_ = '{';
  for (const osmium::Tag& tag : object.tags()) {
    const std::string_view key = tag.key();
    if (key == omitted) continue;
    if (key == long_text_mark ||
        (*tag.value() == long_text_mark[0] && tag.value() == long_text_mark))
      return skip_for_long_text(object);
    if (std::ranges::find(keys_, key) != keys_.end()) {
      repeats_a_key = true;
      continue;
    }
    keys_.push_back(key);
    is_utf8 &= append_json_key(properties_, key);
    is_utf8 &= append_json_string(properties_, tag.value());
  }
  properties_ += '}';
  if (!is_utf8) ++batch_.warnings["bytes in tags that are not UTF-8 became U+FFFD"];
  if (repeats_a_key) ++batch_.warnings["of tags with one key, only the first was kept"];

  cut_crossings(outline_);
  batch_.add(options_.new_ids ? std::nullopt : std::optional(id_of(object)), Geometry(outline_),
             properties_);
  last_stored_ = &object;
  outline_.parts.clear();
  outline_.points.clear();
}

void FeatureBuilder::store_point(const osmium::OSMObject& object, osmium::Location location) {
  outline_.parts.push_back({GeometryType::point, 1});
  outline_.points.push_back(point_at(location));
  store(object);
}

void FeatureBuilder::skip(const osmium::OSMObject& object, const char* reason) {
  const std::optional<osmium::Location> center = center_of(object);
  if (center && !object.tags().empty()) return store_point(object, *center);
  ++batch_.skipped[reason];
}

void FeatureBuilder::skip_for_long_text(const osmium::OSMObject& object) {
  outline_ = {};
  if (batch_.skipped["invalid"]++ >= max_faults_shown) return;
  batch_.faults.push_back(fmt::format("{}: a tag is longer than the 1,024 bytes that OSM allows",
                                      id_of(object).to_string()));
}

}  // namespace

FeatureBatch build_features(const osmium::memory::Buffer& objects, const ReadOptions& options) {
  FeatureBuilder builder(options);
  std::vector<const osmium::Way*> members;
  for (const osmium::OSMObject& object : objects.select<osmium::OSMObject>()) {
    if (!object.visible()) {
      builder.withdraw(object);
    } else if (object.type() == osmium::item_type::node) {
      builder.add(static_cast<const osmium::Node&>(object));
    } else if (object.type() == osmium::item_type::relation) {
      builder.add(static_cast<const osmium::Relation&>(object), members);
      members.clear();
    } else if (object.tags().empty()) {
      members.push_back(&static_cast<const osmium::Way&>(object));
    } else {
      builder.add(static_cast<const osmium::Way&>(object));
    }
  }
  return builder.finish();
}

}  // namespace varve::datasets
