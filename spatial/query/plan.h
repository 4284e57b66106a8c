#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "core/version/version.h"
#include "spatial/feature/record.h"
#include "spatial/query/feature_filter.h"
#include "spatial/refiners/candidates.h"
#include "spatial/schema/schema.h"
#include "varve/query.h"

namespace varve::spatial {

/// Whether a query names a place, and so needs an index.
inline bool is_spatial(const Query& query) { return query.window || query.geometry || query.near; }

/// The most matches that the query wants.
inline std::uint64_t limit_of(const Query& query) {
  return std::min(query.limit.value_or(UINT64_MAX), query.nearest.value_or(UINT64_MAX));
}

/// Where a query's candidates come from.
enum class Access : std::uint8_t { scan, spatial_index, postings };

/// What a query is to search, and what is left to test on each feature that the search gives.
class Plan {
 public:
  /// Chooses the index that the query names. If it names none, chooses the one with the most
  /// conditions among those that hold every feature that the query could match. Unless the query
  /// names an index, the postings take its place if they are expected to be faster. Throws
  /// `invalid_argument` if the parts of the query conflict. The version must outlive the plan.
  Plan(const core::Version& version, const Query& query);

  /// The query to search with. It has the shape of `geometry_of`, and any place that the filter has
  /// given it. Valid as long as both the plan and the query that it was made from.
  const Query& query() const { return *query_; }

  Access access() const { return access_; }

  const Index& index() const { return schema_.indexes[index_]; }
  std::size_t tree() const { return tree_of_index(index_); }
  bool is_geographic() const { return schema_.is_geographic(); }

  /// Whether the query has conditions that the index does not already guarantee.
  bool is_filtered() const { return !filter_.admits_all() || ids_; }

  /// The filter step: whether a feature meets those conditions.
  bool admits(const Candidate& candidate) const;

  /// What to ask the postings, if the access is by them.
  const TagQuery& tags() const { return tags_; }
  const FeatureFilter& filter() const { return filter_; }

  /// Whether the filter admits every feature that passes `tags`.
  bool is_decided_by_tags() const { return !ids_ && filter_.is_decided_by_tags(); }

  bool has_id_range() const { return ids_.has_value(); }

  /// Whether even an entry whose box proves the match must be looked up in the primary tree.
  bool needs_every_record(Answer answer) const {
    return answer == Answer::features || is_filtered() || index().is_lazy();
  }

  /// The least id that the filter admits.
  core::Key first_id() const;

  /// Whether the filter admits neither this id nor any later one.
  bool is_past(const core::Key& id) const;

 private:
  void rewrite(const core::Version& version);
  void choose_access(const core::Version& version);

  const Schema& schema_;
  const Query* query_;
  std::unique_ptr<Query> rewritten_;  // What `query_` points to, if that is not the caller's.
  std::size_t index_ = 0;
  FeatureFilter filter_;
  std::optional<IdRange> ids_;
  TagQuery tags_;
  Access access_ = Access::scan;
};

}  // namespace varve::spatial
