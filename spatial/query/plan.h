#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "spatial/schema/schema.h"
#include "varve/query.h"

namespace varve::spatial {

/// Whether a query says where, and so needs an index.
inline bool is_spatial(const Query& query) { return query.window || query.geometry || query.near; }

/// How many results it wants at most.
inline std::uint64_t limit_of(const Query& query) {
  return std::min(query.limit.value_or(UINT64_MAX), query.nearest.value_or(UINT64_MAX));
}

/// Which index a query is to search, and what is left to test on each feature that it gives.
class Plan {
 public:
  /// Takes the index that the query names. Otherwise it takes the one with the most conditions
  /// among those that can be searched and hold every feature that the query could match. Throws if
  /// the parts of the query do not go together. The schema must outlive the plan.
  Plan(const Schema& schema, const Query& query);

  const Index& index() const { return schema_.indexes[index_]; }
  std::size_t tree() const { return tree_of_index(index_); }
  bool is_geographic() const { return schema_.is_geographic(); }

  bool is_filtered() const { return !where_.empty() || ids_; }
  bool admits(const core::Key& id, std::string_view properties) const;

  /// The least id that it may admit, and whether an id is past the last.
  core::Key first_id() const;
  bool is_past(const core::Key& id) const;

 private:
  const Schema& schema_;
  std::size_t index_;
  std::vector<Condition> where_;
  std::optional<IdRange> ids_;
};

}  // namespace varve::spatial
