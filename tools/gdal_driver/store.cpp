#include "tools/gdal_driver/store.h"

#include <fmt/core.h>

#include <utility>

#include "spatial/feature/access.h"
#include "spatial/geometry/degrees.h"
#include "spatial/text/errors.h"

namespace varve::gdal_driver {
namespace {

/// Up to this size a log write is cheaper than a flush, and the batch is small beside the write
/// buffers.
constexpr std::size_t max_batch_bytes = std::size_t{1} << 20;

/// Roughly the bytes that an operation takes in a batch in addition to its record.
constexpr std::size_t bytes_per_operation = 64;

std::size_t bytes_of(const WriteBatch& batch) {
  return spatial::bodies_of(batch).size() + batch.size() * bytes_per_operation;
}

}  // namespace

Store::Store(Database database, std::string path, Access access)
    : database_(std::move(database)),
      path_(std::move(path)),
      access_(access),
      is_geographic_(!database_.options().planar),
      inherited_(is_writable() ? std::optional(database_.snapshot()) : std::nullopt),
      fresh_ids_(spatial::last_fresh_id(database_)) {}

const Reader& Store::reader_without_batch() const {
  if (transaction_ && transaction_->load) return transaction_->load->reader();
  return database_;
}

const Reader& Store::reader() {
  if (transaction_) spill(*transaction_);
  return reader_without_batch();
}

void Store::catch_up() {
  if (access_ != Access::read || !database_.refresh()) return;
  numbers_.forget();
  ++changes_seen_;
}

std::optional<Id> Store::find(const Id& id) const {
  if (transaction_) {
    const auto found = transaction_->batch_ids.find(id);
    if (found != transaction_->batch_ids.end()) return found->second;
  }
  const std::optional<Feature> feature = reader_without_batch().get(id);
  return feature ? std::optional(feature->id()) : std::nullopt;
}

std::optional<Feature> Store::get(const Id& id) {
  const bool is_in_batch = transaction_ && transaction_->batch_ids.contains(id);
  return (is_in_batch ? reader() : reader_without_batch()).get(id);
}

std::optional<Id> Store::id_of(std::int64_t number) {
  return numbers_.id_of(number, numbers_.needs_store(number) ? reader() : reader_without_batch());
}

void Store::require_writable() const {
  if (!is_writable()) throw Error(ErrorCode::read_only, "it was not opened for update");
}

void Store::put(const Id& id, const Geometry& geometry, std::string_view properties) {
  if (const std::optional<Box> bounds = is_geographic_ ? geometry.bounds() : std::nullopt) {
    constexpr std::string_view remedy =
        "if the data is projected, name its system with -a_srs, or keep its units in a store made "
        "with -dsco PLANAR=XMIN,YMIN,XMAX,YMAX";
    if (const auto fault = spatial::why_not_degrees(*bounds, remedy))
      spatial::throw_invalid_argument("a feature has " + *fault);
  }
  if (transaction_) {
    transaction_->batch.put(id, geometry, properties);
    note(*transaction_, id, true);
  } else {
    database_.put(id, geometry, properties, Durability::logged);
  }
  if (replacement_ && !replacement_->undo) replacement_->has_written = true;
  numbers_.see(id);
  fresh_ids_.see(id);
}

void Store::erase(const Id& id) {
  if (!transaction_) return database_.erase(id, Durability::logged);
  transaction_->batch.erase(id);
  note(*transaction_, id, false);
}

void Store::erase_all() {
  require_writable();
  const bool needs_transaction = !transaction_;
  if (needs_transaction) begin();
  try {
    for (const Id& id : reader().ids()) erase(id);
  } catch (...) {
    if (needs_transaction) roll_back();
    throw;
  }
  if (needs_transaction) replacement_.emplace();
  inherited_.reset();
}

void Store::note(Transaction& transaction, const Id& id, bool is_put) {
  transaction.batch_ids[id] = is_put ? std::optional(id) : std::nullopt;
  if (bytes_of(transaction.batch) > max_batch_bytes) spill(transaction);
}

void Store::spill(Transaction& transaction) {
  if (!transaction.failure.empty()) throw Error(ErrorCode::io, transaction.failure);
  if (transaction.batch.empty()) return;
  try {
    if (!transaction.load) transaction.load = std::make_unique<spatial::BulkLoad>(database_);
    if (replacement_ && replacement_->undo) {
      for (const auto& [id, stored] : transaction.batch_ids) {
        if (!replacement_->undo->contains(id))
          replacement_->undo->emplace(id, transaction.load->reader().get(id));
      }
    }
    transaction.load->write(std::exchange(transaction.batch, {}));
  } catch (const std::exception& error) {
    transaction.failure = error.what();
    throw;
  }
  transaction.batch_ids.clear();
}

void Store::begin() {
  require_writable();
  if (transaction_ && replacement_ && !replacement_->undo) {
    Replacement& replacement = *replacement_;
    spill(*transaction_);
    replacement.undo.emplace();
    return;
  }
  if (transaction_) spatial::throw_invalid_argument("a transaction is open already");
  transaction_.emplace().inherited = inherited_;
}

Store::Transaction Store::take_transaction() {
  if (!transaction_ || replacement_) spatial::throw_invalid_argument("no transaction is open");
  Transaction transaction = std::move(*transaction_);
  transaction_.reset();
  return transaction;
}

void Store::commit() {
  if (!transaction_ || !replacement_ || !replacement_->undo) return commit_transaction();
  replacement_->undo.reset();
  replacement_->has_written = true;
  spill(*transaction_);
}

void Store::commit_transaction() {
  Transaction transaction = take_transaction();
  if (transaction.load || !transaction.failure.empty()) {
    spill(transaction);
    transaction.load->commit();
  } else if (!transaction.batch.empty()) {
    database_.write(transaction.batch);
  }
}

void Store::roll_back() {
  numbers_.forget();
  if (transaction_ && replacement_ && replacement_->undo)
    return roll_back_step(*replacement_, *transaction_);
  inherited_ = take_transaction().inherited;
}

void Store::roll_back_step(Replacement& replacement, Transaction& transaction) {
  if (!replacement.undo) return;
  const auto undo = std::move(*replacement.undo);
  replacement.undo.reset();
  replacement.has_failed = true;
  transaction.batch.clear();
  transaction.batch_ids.clear();
  for (const auto& [id, before] : undo) {
    if (before) {
      transaction.batch.put(before->id(), before->geometry(), before->properties());
    } else {
      transaction.batch.erase(id);
    }
    note(transaction, before ? before->id() : id, before.has_value());
  }
}

void Store::note_failure() {
  if (replacement_) replacement_->has_failed = true;
}

void Store::sync() {
  if (replacement_ && replacement_->may_commit()) {
    replacement_.reset();
    commit_transaction();
  }
  if (is_writable() && !(transaction_ && transaction_->load)) database_.write({});
}

bool Store::close() {
  if (replacement_) sync();
  const bool has_given_up = std::exchange(replacement_, std::nullopt).has_value();
  transaction_.reset();
  inherited_.reset();
  database_.close();
  return !has_given_up;
}

}  // namespace varve::gdal_driver
