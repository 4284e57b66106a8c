#pragma once

#include <cstddef>
#include <vector>

#include "spatial/schema.h"
#include "varve/query.h"

namespace varve::spatial {

/// How a query is to be answered.
struct Plan {
  /// Takes the index that the query names. Otherwise it takes the one with the most conditions
  /// among those that hold every feature that the query could match.
  Plan(const Schema& schema, const Query& query);

  std::size_t index = 0;

  /// What is still to be tested on each feature that the index gives or, with no window, on all.
  std::vector<Condition> where;
};

}  // namespace varve::spatial
