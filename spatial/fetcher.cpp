#include "spatial/fetcher.h"

#include <algorithm>

#include "core/btree/btree.h"
#include "spatial/lazy_ids.h"
#include "spatial/record.h"

namespace varve::spatial {

void Fetcher::add(const core::Key& key, bool certain) {
  const auto [id, sequence] = plan_.index().is_lazy() ? read_lazy_id(key) : LazyId{key};
  waiting_.push_back({id, sequence, certain});
}

std::vector<Fetcher::Fetched>& Fetcher::fetch() {
  fetched_.clear();
  if (waiting_.empty()) return fetched_;
  std::ranges::sort(waiting_, {}, &Candidate::id);
  lookups_.clear();
  lookups_.reserve(waiting_.size());
  for (const Candidate& candidate : waiting_) lookups_.emplace_back(candidate.id);
  core::find(version_.tree(primary_tree), lookups_);
  total_ += lookups_.size();

  fetched_.reserve(waiting_.size());
  for (std::size_t i = 0; i < waiting_.size(); ++i) {
    if (counts(waiting_[i], lookups_[i].value))
      fetched_.push_back({waiting_[i].id, lookups_[i].value.value_or(""), waiting_[i].certain});
  }
  waiting_.clear();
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
