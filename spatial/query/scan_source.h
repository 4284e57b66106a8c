#pragma once

#include <cstdint>
#include <optional>

#include "core/btree/btree.h"
#include "spatial/feature/record.h"
#include "spatial/query/candidates.h"
#include "spatial/query/plan.h"

namespace varve::spatial {

/// A query that does not say where, and so reads through the primary tree. For one thread at a
/// time.
class ScanQuery {
 public:
  /// The version must outlive the query.
  ScanQuery(const core::Version& version, const Query& query, Answer /*answer*/ = Answer::features)
      : plan_(Schema::of(version.layout()), query),
        cursor_(core::scan(version.tree(primary_tree), plan_.first_id())) {}

  /// The next match, in the order of ids.
  std::optional<Hit> next() {
    while (const std::optional<core::Entry> entry = cursor_.next()) {
      if (plan_.is_past(entry->key)) break;
      ++entries_;
      if (!entry->value) continue;
      if (!plan_.is_filtered() || plan_.admits(entry->key, Record::read(*entry->value).properties))
        return Hit{entry->key, *entry->value};
    }
    return std::nullopt;
  }

  Explanation explanation() const {
    Explanation result{.entries = entries_};
    for (const core::RunCursor& run : cursor_.runs()) {
      result.components += run.components_read();
      result.nodes += run.leaves_read();
    }
    return result;
  }

 private:
  Plan plan_;
  core::BTreeCursor cursor_;
  std::uint64_t entries_ = 0;
};

}  // namespace varve::spatial
