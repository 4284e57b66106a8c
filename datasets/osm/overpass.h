#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <osmium/osm/area.hpp>

// How the things that Overpass adds to OSM's model travel in libosmium's objects.

namespace varve::datasets {

/// Stands for the id of a way's node where `out geom` gives only its location.
inline constexpr std::int64_t nameless_node = std::numeric_limits<std::int64_t>::min();

/// What `out center` gives is kept inside its way or relation, as a ring of one node.
inline std::optional<osmium::Location> center_of(const osmium::OSMObject& object) {
  for (const osmium::OuterRing& ring : object.subitems<osmium::OuterRing>())
    return ring.front().location();
  return std::nullopt;
}

}  // namespace varve::datasets
