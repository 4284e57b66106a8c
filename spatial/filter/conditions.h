#pragma once

#include <span>
#include <string_view>

#include "spatial/feature/properties.h"
#include "spatial/filter/tag_query.h"
#include "varve/query.h"

// Conditions on a feature's properties, such as `amenity=cafe`. Queries and partial indexes share
// them: `check_conditions` validates a list, `satisfies` evaluates it, and `implies`
// tells a query whether a partial index covers a condition. A `ConditionTable` evaluates the lists
// of all indexes at once, and a `TagQuery` is what a query asks of the postings.

namespace varve::spatial {

/// Throws if a key or a value is not UTF-8: such a condition could never match, and could not be
/// printed as JSON.
void check_conditions(std::span<const Condition> conditions);

/// Whether the properties meet every condition.
///
/// The matching rules are part of the file format, and must never change: a partial index applies
/// them to a feature's old properties to find the entry to cancel. See docs/format.md.
bool satisfies(const Properties& properties, std::span<const Condition> conditions);

/// A member's value, ready to be compared with the values of conditions by those rules.
class ComparedValue {
 public:
  /// The token must outlive this object.
  explicit ComparedValue(std::string_view token);
  ComparedValue(const ComparedValue&) = delete;
  ComparedValue& operator=(const ComparedValue&) = delete;

  bool equals(std::string_view wanted) const;

 private:
  std::string scratch_;
  std::optional<std::string_view> text_;
  bool is_number_;
};

/// A query that matches the same features as the condition.
TagQuery tag_query_of(const Condition& condition);

/// Whether every feature that meets all of `known` also meets `condition`.
bool implies(std::span<const Condition> known, const Condition& condition);

}  // namespace varve::spatial
