#include "spatial/query/scan_source.h"

#include <utility>

#include "spatial/schema/store_counters.h"

namespace varve::spatial {

ScanSource::ScanSource(const core::Version& version, const Plan& plan, Answer answer)
    : plan_(plan) {
  if (answer == Answer::count && !plan.is_filtered())
    known_count_ = StoreCounters::read(version.state()).features;
  if (!known_count_) cursor_ = core::scan(version.tree(primary_tree), plan.first_id());
}

bool ScanSource::next(const Demand& /*demand*/, Candidates& found) {
  if (!cursor_) {
    found.counted = std::exchange(known_count_, std::nullopt).value_or(0);
    return found.counted > 0;
  }
  while (const std::optional<core::Entry> entry = cursor_->next()) {
    if (plan_.is_past(entry->key)) break;
    ++entries_;
    if (!entry->value) continue;
    candidate_ = {entry->key, RecordView(*entry), true};
    found.listed = {&candidate_, 1};
    return true;
  }
  return false;
}

Explanation ScanSource::work() const {
  Explanation work{.entries = entries_, .plan = "scan"};
  if (!cursor_) return work;
  for (const core::RunCursor& run : cursor_->runs()) {
    work.components += run.components_read();
    work.nodes += run.leaves_read();
  }
  return work;
}

}  // namespace varve::spatial
