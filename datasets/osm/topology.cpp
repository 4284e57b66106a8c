#include "datasets/osm/topology.h"

#include <algorithm>
#include <osmium/builder/osm_object_builder.hpp>

namespace varve::datasets {

bool Topology::locate(osmium::Way& way) {
  for (const osmium::NodeRef& node : way.nodes()) nodes_.prefetch(node.ref());
  bool is_complete = true;
  for (osmium::NodeRef& node : way.nodes()) {
    // Some files carry the locations on their ways, and leave the untagged nodes out.
    if (const osmium::Location* const location = nodes_.find(node.ref()))
      node.set_location(*location);
    is_complete = is_complete && node.location().valid();
  }
  return is_complete;
}

void Topology::add(const osmium::Way& way) {
  if (way.nodes().empty()) return;  // Overpass can print a way with its tags alone.
  ways_.put(way.id(), {way_locations_.size(), way.nodes().size()});
  for (const osmium::NodeRef& node : way.nodes()) way_locations_.push_back(node.location());
}

bool Topology::has_ways_of(const osmium::Relation& relation) {
  return std::all_of(relation.members().begin(), relation.members().end(),
                     [this](const osmium::RelationMember& member) {
                       return member.type() != osmium::item_type::way ||
                              ways_.find(member.ref()) != nullptr;
                     });
}

void Topology::copy_ways_of(const osmium::Relation& relation, osmium::memory::Buffer& out) {
  for (const osmium::RelationMember& member : relation.members()) {
    const Stretch* const stretch =
        member.type() == osmium::item_type::way ? ways_.find(member.ref()) : nullptr;
    if (stretch == nullptr) continue;
    {
      osmium::builder::WayBuilder way(out);
      way.set_id(member.ref());
      osmium::builder::WayNodeListBuilder nodes(way);
      // The assembler joins ways by location, and has no use for the ids of nodes.
      for (std::uint64_t i = 0; i < stretch->size; ++i)
        nodes.add_node_ref(0, way_locations_[stretch->first + i]);
    }
    out.commit();
  }
}

}  // namespace varve::datasets
