#include "spatial/query/fetcher.h"

#include <algorithm>
#include <cassert>

#include "core/btree/btree.h"
#include "spatial/feature/record.h"
#include "spatial/schema/lazy_ids.h"

namespace varve::spatial {

void Fetcher::add(const core::Key& key, bool certain) {
  assert(next_ == 0);
  const auto [id, sequence] = plan_.index().is_lazy() ? read_lazy_id(key) : LazyId{key};
  waiting_.push_back({id, sequence, certain});
}

std::vector<Fetcher::Fetched>& Fetcher::fetch() {
  fetched_.clear();
  if (waiting_.empty()) return fetched_;
  if (next_ == 0) std::ranges::sort(waiting_, {}, &Candidate::id);
  const std::span step = std::span(waiting_).subspan(next_, std::min(waiting(), step_size));
  lookups_.clear();
  lookups_.reserve(step.size());
  for (const Candidate& candidate : step) lookups_.emplace_back(candidate.id);
  releaser_.before_lookups();
  core::find(version_.tree(primary_tree), lookups_);
  releaser_.after_lookups(lookups_);
  total_ += lookups_.size();

  fetched_.reserve(step.size());
  for (std::size_t i = 0; i < step.size(); ++i) {
    if (counts(step[i], lookups_[i].value))
      fetched_.push_back({step[i].id, lookups_[i].value.value_or(""), step[i].certain});
  }
  next_ += step.size();
  if (next_ == waiting_.size()) {
    waiting_.clear();
    next_ = 0;
  }
  return fetched_;
}

bool Fetcher::counts(const Candidate& candidate,
                     const std::optional<std::string_view>& value) const {
  const Index& index = plan_.index();
  if (!value && index.is_lazy()) return false;
  if (!value) {
    core::throw_damaged("the index " + index.definition().name,
                        "it names a feature that the store lacks");
  }
  if (can_skip()) return true;
  const Record record = Record::read(*value);
  if (index.is_lazy() && record.sequence != candidate.sequence) return false;
  return plan_.admits(candidate.id, record.properties);
}

}  // namespace varve::spatial
