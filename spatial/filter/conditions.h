#pragma once

#include <span>
#include <string_view>

#include "varve/query.h"

// Conditions on a feature's properties, such as `amenity=cafe`. Queries and partial indexes share
// them: `check_conditions` validates a list, `satisfies` evaluates the list on JSON text without
// building a DOM, and `implies` tells a query whether a partial index covers a condition.

namespace varve::spatial {

/// Throws if a key or a value is not UTF-8: such a condition could never match, and could not be
/// printed as JSON.
void check_conditions(std::span<const Condition> conditions);

/// Whether `properties`, which must be valid JSON, meet every condition. Parsing stops as soon as
/// the answer is known.
///
/// The matching rules are part of the file format, and must never change: a partial index applies
/// them to a feature's old properties to find the entry to cancel. See docs/format.md.
bool satisfies(std::string_view properties, std::span<const Condition> conditions);

/// Whether every feature that meets all of `known` also meets `condition`.
bool implies(std::span<const Condition> known, const Condition& condition);

}  // namespace varve::spatial
