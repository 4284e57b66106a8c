#pragma once

#include "spatial/write/bulk_load.h"
#include "varve/query.h"

// The conditions that an updatable store was ingested with. They are notes in its manifest, and
// decide for every later OSM file which features the store holds.

namespace varve::datasets {

/// Whether the query has a window, `where`, a filter or types: the parts that a selection has.
bool selects_some(const Query& selection);

/// Throws `invalid_argument` if the store's format version cannot hold a selection.
void save_selection(spatial::BulkLoad& load, const Query& selection);

/// Returns the saved selection. Throws `invalid_argument` if `given` selects some, and is another.
Query saved_selection(const spatial::SideView& sides, const Query& given);

/// The saved selection as `OsmState::selection` has it.
std::string spelled_selection(const spatial::SideView& sides);

}  // namespace varve::datasets
