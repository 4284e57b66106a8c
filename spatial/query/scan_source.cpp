#include "spatial/query/scan_source.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "spatial/schema/store_counters.h"

namespace varve::spatial {
namespace {

/// Enough to spread the cost of a query's step, and few enough to stay in the first-level cache.
constexpr std::uint64_t max_candidates = 64;

}  // namespace

ScanSource::ScanSource(const core::Version& version, const Plan& plan, Answer answer)
    : plan_(plan) {
  if (answer == Answer::count && !plan.is_filtered())
    known_count_ = StoreCounters::read(version.state()).features;
  if (!known_count_) cursor_ = core::scan(version.tree(primary_tree), plan.first_id());
}

bool ScanSource::next(const Demand& demand, Candidates& found) {
  if (!cursor_) {
    found.counted = std::exchange(known_count_, std::nullopt).value_or(0);
    return found.counted > 0;
  }
  const std::size_t wanted = std::min(demand.matches, max_candidates);
  if (candidates_.size() < wanted) candidates_.resize(wanted, {.id = {}, .is_certain = true});
  std::size_t count = 0;
  while (count < wanted && !has_ended_) {
    const std::optional<core::Entry> entry = cursor_->next();
    has_ended_ = !entry || plan_.is_past(entry->key);
    if (!entry || has_ended_) break;
    ++entries_;
    if (!entry->value) continue;
    Candidate& candidate = candidates_[count++];
    candidate.id = entry->key;
    std::construct_at(&candidate.record, *entry);  // A copy would stall on the fresh stores.
  }
  found.listed = std::span(candidates_).first(count);
  return count > 0;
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
