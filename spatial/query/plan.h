#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "spatial/feature/record.h"
#include "spatial/schema/schema.h"
#include "varve/query.h"

namespace varve::spatial {

/// Whether a query names a place, and so needs an index.
inline bool is_spatial(const Query& query) { return query.window || query.geometry || query.near; }

/// The most matches that the query wants.
inline std::uint64_t limit_of(const Query& query) {
  return std::min(query.limit.value_or(UINT64_MAX), query.nearest.value_or(UINT64_MAX));
}

/// Which index a query is to search, and what is left to test on each feature that it gives.
class Plan {
 public:
  /// Chooses the index that the query names. If it names none, chooses the one with the most
  /// conditions among those that hold every feature that the query could match. Throws
  /// `invalid_argument` if the parts of the query conflict. The schema must outlive the plan.
  Plan(const Schema& schema, const Query& query);

  const Index& index() const { return schema_.indexes[index_]; }
  std::size_t tree() const { return tree_of_index(index_); }
  bool is_geographic() const { return schema_.is_geographic(); }

  /// Whether the query has conditions that the index does not already guarantee.
  bool is_filtered() const { return !where_.empty() || ids_; }

  /// The filter step: whether a feature meets those conditions.
  bool admits(const core::Key& id, const RecordView& record) const;

  /// Whether even an entry whose box proves the match must be looked up in the primary tree.
  bool needs_every_record(Answer answer) const {
    return answer == Answer::features || is_filtered() || index().is_lazy();
  }

  /// The least id that the filter admits.
  core::Key first_id() const;

  /// Whether the filter admits neither this id nor any later one.
  bool is_past(const core::Key& id) const;

 private:
  const Schema& schema_;
  std::size_t index_;
  std::vector<Condition> where_;
  std::optional<IdRange> ids_;
};

}  // namespace varve::spatial
