#pragma once

#include <span>
#include <string_view>

#include "varve/query.h"

namespace varve::spatial {

/// Throws if one could never hold, or could not be shown as JSON.
void check_conditions(std::span<const Condition> conditions);

/// Whether all hold of these properties, which must be JSON. It reads no further than it has to.
///
/// Its rules are part of the file format, and must never change: a partial index runs them on a
/// feature's old properties to find the entry that it has to cancel. See docs/format.md.
bool satisfies(std::string_view properties, std::span<const Condition> conditions);

/// Whether `condition` holds wherever all of `known` do.
bool implies(std::span<const Condition> known, const Condition& condition);

}  // namespace varve::spatial
