#include "spatial/query/fetcher.h"

#include <algorithm>
#include <cassert>

#include "core/base/radix_sort.h"
#include "core/btree/btree.h"
#include "spatial/schema/lazy_ids.h"
#include "spatial/schema/schema.h"

namespace varve::spatial {

void Fetcher::add(const Candidate& candidate) {
  assert(next_ == 0);
  const auto [id, sequence] = index_.is_lazy() ? read_lazy_id(candidate.id) : LazyId{candidate.id};
  waiting_.push_back({id, sequence, candidate.distance.value_or(-1), candidate.is_certain});
}

void Fetcher::sort_waiting() {
  if (waiting_.size() <= batch_size) {
    std::ranges::sort(waiting_, {}, &Waiting::id);
    return;
  }
  std::vector<core::Ranked> order;
  order.reserve(waiting_.size());
  for (const Waiting& entry : waiting_)
    order.push_back({entry.id.head, static_cast<std::uint32_t>(order.size())});
  core::radix_sort(
      order, [this](std::uint32_t a, std::uint32_t b) { return waiting_[a].id < waiting_[b].id; });
  std::vector<Waiting> sorted;
  sorted.reserve(order.size());
  for (const core::Ranked& ranked : order) sorted.push_back(waiting_[ranked.position]);
  waiting_ = std::move(sorted);
}

std::span<Candidate> Fetcher::fetch() {
  assert(waiting() > 0);
  if (next_ == 0) sort_waiting();
  const std::span step = std::span(waiting_).subspan(next_, std::min(waiting(), step_size));
  lookups_.clear();
  lookups_.reserve(step.size());
  for (const Waiting& entry : step) lookups_.emplace_back(entry.id);
  releaser_.before_lookups();
  core::find(version_.tree(primary_tree), lookups_);
  total_ += lookups_.size();

  fetched_.clear();
  fetched_.reserve(step.size());
  for (std::size_t i = 0; i < step.size(); ++i) {
    const auto& [id, sequence, distance, is_certain] = step[i];
    const std::optional<std::string_view>& value = lookups_[i].value;
    if (!value && index_.is_lazy()) continue;
    if (!value) {
      core::throw_damaged("the index " + index_.definition().name,
                          "it names a feature that the store lacks");
    }
    const RecordView record(lookups_[i].entry());
    if (index_.is_lazy() && record.sequence() != sequence) continue;
    fetched_.push_back(
        {id, record, is_certain, distance < 0 ? std::nullopt : std::optional(distance)});
  }
  releaser_.after_lookups(fetched_);
  next_ += step.size();
  if (next_ == waiting_.size()) {
    waiting_.clear();
    next_ = 0;
  }
  return fetched_;
}

}  // namespace varve::spatial
