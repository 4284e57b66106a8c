#pragma once

#include <cstdint>
#include <osmium/osm/tag.hpp>

// What the tags of an OSM object say about its geometry. docs/input.md has the same tables.

namespace varve::datasets {

/// Whether a closed way with these tags is an area, and not a line that happens to end where it
/// began.
bool means_area(const osmium::TagList& tags);

enum class RelationKind : std::uint8_t { area, route, other };

RelationKind kind_of_relation(const osmium::TagList& tags);

}  // namespace varve::datasets
