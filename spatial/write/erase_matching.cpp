#include "spatial/write/erase_matching.h"

#include <algorithm>

#include "core/transaction.h"
#include "spatial/query/results.h"
#include "spatial/text/errors.h"
#include "spatial/write/changes.h"

namespace varve::spatial {
namespace {

/// Roughly the bytes that an erase takes in the buffer.
constexpr std::uint64_t bytes_per_erase = 200;
constexpr std::uint64_t erase_batches_per_budget = 16;
constexpr std::uint64_t max_erases_per_batch = 4096;

/// Takes ids until the batch has `most`. Returns whether any are left.
bool fill(WriteBatch& batch, Range<Id>& ids, std::uint64_t most) {
  batch.clear();
  auto id = ids.begin();
  for (; id != ids.end() && batch.size() < most; ++id) batch.erase(*id);
  return id != ids.end();
}

}  // namespace

std::uint64_t erase_matching(core::Engine& engine, const Query& query) {
  const bool has_id_range = query.ids && (query.ids->from || query.ids->before);
  if (!query.window && !query.geometry && !query.geometry_of && !query.radius && !query.nearest &&
      !has_id_range && query.where.empty() && query.filter.empty() && query.types.empty())
    throw_invalid_argument("the query has no condition, and would erase every feature");

  const std::uint64_t batch_size =
      std::min(engine.version()->layout().memory / erase_batches_per_budget / bytes_per_erase,
               max_erases_per_batch);
  WriteBatch batch;
  std::uint64_t erased = 0;
  const auto write_batch = [&](const core::Version& now, core::Batch& entries) {
    compose(operations_of(batch), batch, now, entries);
    erased += batch.size();
  };

  // A few go through the log, since a transaction flushes and waits for merges.
  bool has_more = false;
  engine.write(
      [&](const core::Version& now, core::Batch& entries) {
        Range<Id> ids = matching_ids({std::shared_ptr<void>(), &now}, query);
        has_more = fill(batch, ids, batch_size);
        if (!has_more) write_batch(now, entries);
      },
      true);
  if (!has_more) return erased;

  core::Transaction transaction(engine);
  for (Range<Id> ids = matching_ids(transaction.version(), query); has_more;) {
    has_more = fill(batch, ids, batch_size);
    transaction.write(write_batch);
  }
  transaction.commit();
  return erased;
}

}  // namespace varve::spatial
