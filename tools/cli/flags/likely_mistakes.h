#pragma once

#include "varve/database.h"

// Warnings about a query that is valid, but finds nothing useful because of a typing mistake.

namespace varve::cli {

/// Warns if the query's place is far from all features, and would be near one with longitude and
/// latitude swapped.
void warn_of_swapped_coordinates(const Database& database, const Query& query);

/// Warns of each key in `where` or `columns` that no feature has, if a stored key differs from it
/// by one typing mistake. A store without a tag index is not checked, since that would need a scan.
void warn_of_misspelled_keys(const Database& database, const Query& query);

}  // namespace varve::cli
