#pragma once

#include <vector>

#include "tools/cli/flags/command.h"
#include "varve/database.h"

// The flags that say which features to read.

namespace varve::cli {

/// Adds the flags of `query_from` after the positional parameters.
std::vector<Parameter> with_query_flags(std::vector<Parameter> parameters);

/// Those of them that test a feature by itself: `--where`, `--filter` and `--type`.
std::vector<Parameter> condition_parameters();

/// `--predicate`. Its help goes on with the names.
Parameter predicate_parameter(std::string_view help);

/// Reads whichever of the flags were given.
Query query_from(const Arguments& arguments);

/// The same for all flags but those of a window, a shape or a point, which it does not ask for.
Query query_without_place_from(const Arguments& arguments);

/// `--region`, if it was given: a box, a file, or a shape as `--geometry` takes it. The word `none`
/// gives no geometry.
std::optional<Geometry> region_from(const Arguments& arguments);

/// Throws if the query is invalid for this store. Warns if a window or shape lies off the globe in
/// a geographic store, if the filter seems to lack quotes, and of the mistakes in
/// `likely_mistakes.h`.
void check_query(const Database& database, const Query& query);

}  // namespace varve::cli
