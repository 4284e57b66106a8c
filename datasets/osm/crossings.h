#pragma once

#include <osmium/memory/buffer.hpp>
#include <osmium/osm/way.hpp>
#include <vector>

#include "varve/geometry.h"

// A way goes from node to node the shorter way round the globe, and so may cross the antimeridian.

namespace varve::datasets {

/// Cuts the edges of more than 180°. Those that run from one edge of the map to the other stay, if
/// they are in the polar regions or there is nothing else, as in the outline of Antarctica.
void cut_crossings(Outline& outline);

bool crosses_antimeridian(const osmium::Way& way);

/// The location on the other side of the globe, at the same latitude. Doing it twice undoes it.
osmium::Location turned_halfway(osmium::Location location);

/// Copies ways into `copies` with each location `turned_halfway`, where an area that crosses the
/// antimeridian is in one piece.
std::vector<const osmium::Way*> turned_halfway(const std::vector<const osmium::Way*>& ways,
                                               osmium::memory::Buffer& copies);

}  // namespace varve::datasets
