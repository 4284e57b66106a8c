#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <osmium/osm/area.hpp>

// How Overpass's extensions to the OSM data model are represented in libosmium objects.

namespace varve::datasets {

/// The placeholder id of a way node for which `out geom` gives only a location.
inline constexpr std::int64_t nameless_node = std::numeric_limits<std::int64_t>::min();

/// Returns the `out center` of a way or a relation, which is stored in the object as a one-node
/// ring.
inline std::optional<osmium::Location> center_of(const osmium::OSMObject& object) {
  for (const osmium::OuterRing& ring : object.subitems<osmium::OuterRing>())
    return ring.front().location();
  return std::nullopt;
}

}  // namespace varve::datasets
