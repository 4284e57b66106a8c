#pragma once

#include <vector>

#include "tools/cli/flags/command.h"
#include "varve/database.h"

// The flags that say which features to read.

namespace varve::cli {

std::vector<Parameter> query_parameters();

Query query_from(const Arguments& arguments);

/// Throws if the query's window, shape or point is invalid for this store. Warns if a window or
/// shape lies off the globe in a geographic store.
void check_place(const Database& database, const Query& query);

}  // namespace varve::cli
