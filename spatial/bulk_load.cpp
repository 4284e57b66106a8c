#include "spatial/bulk_load.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <vector>

#include "core/transaction.h"
#include "spatial/changes.h"
#include "spatial/id_keys.h"

namespace varve::spatial {
namespace {

using detail::Access;

/// A buffer overshoots its budget by one batch, so a batch is cut to this share of the budget.
constexpr std::uint64_t slices_per_budget = 8;

/// About what a feature takes in a buffer beside its record.
constexpr std::uint64_t overhead_per_feature = 160;

}  // namespace

/// Gives out `auto:N`, above every such id that has been seen.
class BulkLoad::FreshIds {
 public:
  explicit FreshIds(std::uint64_t last) : last_(static_cast<std::int64_t>(last)) {}

  Id next() {
    if (last_ == std::numeric_limits<std::int64_t>::max()) {
      throw Error(ErrorCode::limit_exceeded,
                  fmt::format("there is no fresh id after auto:{}", last_));
    }
    if (given_.empty() || given_.back().last != last_) given_.push_back({last_ + 1, last_ + 1});
    given_.back().last = ++last_;
    return numbered_id(IdFamily::fresh, last_);
  }

  void see(const Id& id, std::size_t position) {
    const std::optional<std::int64_t> number = number_of(Access::key(id), IdFamily::fresh);
    if (!number) return;
    const auto span = std::ranges::lower_bound(given_, *number, {}, &Span::last);
    if (span != given_.end() && span->first <= *number) {
      throw IdClash(position,
                    fmt::format("the id {} has just been given to a feature that had none; to give "
                                "all features fresh ids, use --new-ids",
                                quoted(id)));
    }
    last_ = std::max(last_, *number);
  }

 private:
  struct Span {
    std::int64_t first;
    std::int64_t last;
  };

  std::int64_t last_;
  std::vector<Span> given_;
};

struct BulkLoad::State {
  explicit State(core::Engine& engine)
      : transaction(engine),
        start(Tally::read(transaction.version()->state())),
        slice_bytes(transaction.version()->layout().memory / slices_per_budget),
        fresh_ids(start.last_fresh_id) {}

  core::Transaction transaction;
  Tally start;
  std::uint64_t slice_bytes;
  FreshIds fresh_ids;
};

BulkLoad::BulkLoad(Database& database)
    : state_(std::make_unique<State>(Access::engine(database))) {}

BulkLoad::~BulkLoad() = default;

void BulkLoad::write(WriteBatch batch, std::span<const std::size_t> unnamed) {
  std::span<Access::Operation> operations = Access::operations(batch);
  for (std::size_t i = 0; i < operations.size(); ++i) {
    if (!unnamed.empty() && unnamed.front() == i) {
      operations[i].id = state_->fresh_ids.next();
      unnamed = unnamed.subspan(1);
    } else {
      state_->fresh_ids.see(operations[i].id, i);
    }
  }
  while (!operations.empty()) {
    std::size_t count = 0;
    for (std::uint64_t bytes = 0; count < operations.size() && bytes < state_->slice_bytes;
         ++count) {
      bytes += operations[count].size + overhead_per_feature;
    }
    const Changes slice{operations.first(count), Access::records(batch)};
    state_->transaction.write([&](const core::Version& version, core::Batch& entries) {
      const PutCounts counts = compose(slice, version, entries, state_->start.sequence);
      counts_.inserted += counts.inserted;
      counts_.replaced += counts.replaced;
      counts_.repeated += counts.repeated;
    });
    operations = operations.subspan(count);
  }
}

void BulkLoad::settle() { state_->transaction.settle(); }

void BulkLoad::commit() { state_->transaction.commit(); }

}  // namespace varve::spatial
