#include "datasets/osm/feature_builder.h"

#include <algorithm>
#include <cstring>
#include <osmium/area/assembler.hpp>
#include <osmium/osm/area.hpp>

#include "datasets/json_output.h"
#include "datasets/osm/tagging.h"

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

}  // namespace

FeatureBuilder::FeatureBuilder(const ReadOptions& options)
    : options_(options), areas_(initial_area_bytes) {
  config_.create_empty_areas = false;  // Or a failure would pass for a success.
}

void FeatureBuilder::add(const osmium::Node& node) {
  if (!node.location().valid()) return skip("invalid-location");
  outline_.parts.push_back({GeometryType::point, 1});
  outline_.points.push_back(point_at(node.location()));
  store(IdFamily::node, node);
}

void FeatureBuilder::add(const osmium::Way& way) {
  const osmium::WayNodeList& nodes = way.nodes();
  if (!is_complete(&way)) {
    if (!options_.keep_incomplete || !trace_line(way)) return skip("missing-nodes");
    return store(IdFamily::way, way);
  }
  const bool is_area =
      nodes.size() > 3 && nodes.ends_have_same_location() && means_area(way.tags());
  if (!(is_area && assemble(true, way)) && !trace_line(way)) return skip("too-few-points");
  store(IdFamily::way, way);
}

void FeatureBuilder::add(const osmium::Relation& relation,
                         const std::vector<const osmium::Way*>& ways) {
  const RelationKind kind = kind_of_relation(relation.tags());
  if (kind == RelationKind::other) return skip("other-relation-type");
  const auto members = std::count_if(relation.members().begin(), relation.members().end(), is_way);
  if (ways.empty() ||
      (kind == RelationKind::area && std::ranges::count_if(ways, is_complete) != members))
    return skip("missing-members");
  if (kind == RelationKind::route) {
    if (!trace_route(ways)) return skip("too-few-points");
    return store(IdFamily::relation, relation);
  }
  if (!assemble(false, relation, ways)) return skip("broken-multipolygon");
  store(IdFamily::relation, relation,
        "type");  // The geometry says that now, as in `osmium export`.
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

void FeatureBuilder::trace_ring(const osmium::NodeRefList& ring) {
  outline_.parts.push_back({GeometryType::line_string, static_cast<std::uint32_t>(ring.size())});
  for (const osmium::NodeRef& node : ring) outline_.points.push_back(point_at(node.location()));
}

template <class... Input>
bool FeatureBuilder::assemble(bool may_be_single, const Input&... input) {
  areas_.clear();
  if (!osmium::area::Assembler(config_)(input..., areas_)) return false;
  const auto& area = areas_.get<osmium::Area>(0);
  const auto polygons = static_cast<std::uint32_t>(area.num_rings().first);
  if (polygons == 0) return false;
  if (polygons > 1 || !may_be_single)
    outline_.parts.push_back({GeometryType::multi_polygon, polygons});
  for (const osmium::OuterRing& outer : area.outer_rings()) {
    const auto holes = area.inner_rings(outer);
    outline_.parts.push_back({GeometryType::polygon, static_cast<std::uint32_t>(1 + holes.size())});
    trace_ring(outer);
    for (const osmium::InnerRing& hole : holes) trace_ring(hole);
  }
  return true;
}

void FeatureBuilder::store(IdFamily family, const osmium::OSMObject& object, const char* omitted) {
  bool is_utf8 = true;
  properties_ = '{';
  for (const osmium::Tag& tag : object.tags()) {
    if (omitted != nullptr && std::strcmp(tag.key(), omitted) == 0) continue;
    if (properties_.size() > 1) properties_ += ',';
    is_utf8 &= append_json_string(properties_, tag.key());
    properties_ += ':';
    is_utf8 &= append_json_string(properties_, tag.value());
  }
  properties_ += '}';
  if (!is_utf8) ++parcel_.warnings["bytes in tags that are not UTF-8 became U+FFFD"];

  const auto id =
      options_.new_ids ? std::nullopt : std::optional(spatial::numbered_id(family, object.id()));
  parcel_.add(id, Geometry(outline_), properties_);
  outline_.parts.clear();
  outline_.points.clear();
}

}  // namespace varve::datasets
