#pragma once

#include <optional>

#include "spatial/write/bulk_load.h"
#include "varve/geometry.h"

// The region of an updatable store: the shape that a new OSM feature must meet. It is a note in the
// manifest.

namespace varve::datasets {

bool has_saved_region(const spatial::SideView& sides);
std::optional<Geometry> saved_region(const spatial::SideView& sides);

/// An empty shape leaves the store without a region. Throws `invalid_argument` if the store's
/// format version cannot hold one, and `limit_exceeded` if the shape is too large.
void save_region(spatial::BulkLoad& load, const Geometry& region);

/// Like `save_region`, but keeps the saved region as a part of the new one.
void extend_region(spatial::BulkLoad& load, const Geometry& region);

}  // namespace varve::datasets
