#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "spatial/cql/expression.h"
#include "spatial/feature/record.h"
#include "spatial/filter/tag_query.h"
#include "varve/query.h"

namespace varve::spatial {

/// What a query asks of a feature apart from its place and its id: `where`, `filter` and `types`.
/// For one thread at a time.
class FeatureFilter {
 public:
  FeatureFilter() = default;

  /// Throws if the query's filter is not CQL2.
  FeatureFilter(const Query& query, bool is_geographic);

  /// Takes the filter as `expression`, and ignores that of the query.
  FeatureFilter(const Query& query, std::optional<cql::Expression> expression, bool is_geographic);

  bool admits_all() const { return where.empty() && types_.empty() && !expression_; }

  /// `passes_tags` says that the record is known to pass the query of `tags`.
  bool admits(const RecordView& record, bool passes_tags = false) const;

  /// A query that every admitted feature passes, and that is valid as long as this object; nothing
  /// if the postings cannot help.
  std::optional<TagQuery> tags();

  /// After `tags`: whether every feature that passes that query is admitted.
  bool is_decided_by_tags() const { return types_.empty() && (!expression_ || has_exact_tags_); }

  std::vector<Condition> where;

 private:
  std::vector<GeometryKind> types_;
  std::unique_ptr<cql::Expression> expression_;
  bool is_geographic_ = true;
  bool has_exact_tags_ = false;
};

}  // namespace varve::spatial
