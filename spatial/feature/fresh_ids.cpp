#include "spatial/feature/fresh_ids.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"

namespace varve::spatial {

Id FreshIds::next() {
  if (last_ == std::numeric_limits<std::int64_t>::max())
    throw Error(ErrorCode::limit_exceeded,
                fmt::format("there is no fresh id after auto:{}", last_));
  if (given_.empty() || given_.back().last != last_) given_.push_back({last_ + 1, last_ + 1});
  given_.back().last = ++last_;
  return numbered_id(IdFamily::fresh, last_);
}

void FreshIds::see(const Id& id) {
  last_ = std::max(last_, number_of(key_of(id), IdFamily::fresh).value_or(0));
}

bool FreshIds::has_given(const Id& id) const {
  const std::optional<std::int64_t> number = number_of(key_of(id), IdFamily::fresh);
  if (!number) return false;
  const auto span = std::ranges::lower_bound(given_, *number, {}, &Span::last);
  return span != given_.end() && span->first <= *number;
}

}  // namespace varve::spatial
