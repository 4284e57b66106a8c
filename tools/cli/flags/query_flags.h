#pragma once

#include <vector>

#include "tools/cli/flags/command.h"
#include "varve/database.h"

// The flags that say which features to read.

namespace varve::cli {

std::vector<Parameter> query_parameters();

Query query_from(const Arguments& arguments);

/// Refuses a place that makes no sense in this store, and warns of one that is unlikely to.
void check_place(const Database& database, const Query& query);

}  // namespace varve::cli
