#pragma once

#include <cstdint>
#include <optional>

#include "core/btree/btree.h"
#include "spatial/conditions.h"
#include "spatial/plan.h"
#include "spatial/record.h"

namespace varve::spatial {

/// A query with no window, which reads through the primary tree. For one thread at a time.
class ScanQuery {
 public:
  /// The version must outlive the query.
  ScanQuery(const core::Version& version, const Query& query)
      : plan_(Schema::of(version.layout()), query),
        cursor_(core::scan(version.tree(primary_tree))) {}

  /// The next match, which has a value.
  std::optional<core::Entry> next() {
    while (const std::optional<core::Entry> entry = cursor_.next()) {
      ++entries_;
      if (!entry->value) continue;
      if (plan_.where.empty() || satisfies(Record::read(*entry->value).properties, plan_.where))
        return entry;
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
