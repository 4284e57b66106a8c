#pragma once

#include "rtree/entry/window.h"
#include "varve/box.h"

namespace varve::spatial {

/// The boxes to search for a user's window, in an index whose entries lie within `data`.
///
/// In a planar store that is the window itself. In a geographic one there is a box on each side of
/// the antimeridian if the window crosses it, and their images 360 degrees away where `data` passes
/// 180 or -180. Throws `invalid_argument` if the window makes no sense.
rtree::Window window_of(const Box& box, bool is_geographic, const Box& data);

}  // namespace varve::spatial
