#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "spatial/feature/fresh_ids.h"
#include "spatial/write/bulk_load.h"
#include "tools/gdal_driver/feature_numbers.h"
#include "varve/database.h"

namespace varve::gdal_driver {

/// A store as GDAL wants one: written a feature at a time, in transactions of any size whose reads
/// see their own writes. Outside a transaction, each write goes to the log at once.
///
/// Erasing all features outside a transaction starts a *replacement*: one transaction that holds
/// the erasing and all that follows, until `sync` or `close`. The caller's own transactions are
/// then steps within it. Fiona erases first and commits every 20,000 features, so nothing less
/// keeps the old features when it fails half-way.
///
/// For one thread at a time. A transaction must be ended by the thread that has written in it.
class Store {
 public:
  enum class Access : std::uint8_t { read, update };

  Store(Database database, std::string path, Access access);

  /// As the user gave it.
  const std::string& path() const { return path_; }
  bool is_writable() const { return access_ == Access::update; }
  bool is_geographic() const { return is_geographic_; }
  bool is_in_transaction() const { return transaction_.has_value(); }

  /// With all that has been written. Valid until the next write, commit or rollback.
  const Reader& reader();

  /// Of what has been committed.
  std::optional<Box> extent() const { return database_.stats().extent; }

  /// The id in the notation that it is stored with; nothing if there is no such feature.
  std::optional<Id> find(const Id& id) const;

  /// Unlike `find`, it must write out a transaction's batch if that holds the id.
  std::optional<Feature> get(const Id& id);

  /// Whether the feature is, or takes the place of, one that was there at opening.
  bool has_inherited(const Id& id) const { return inherited_ && inherited_->get(id); }

  /// The id that a FID stands for, whether or not there is such a feature.
  std::optional<Id> id_of(std::int64_t number);

  Id fresh_id() { return fresh_ids_.next(); }

  /// A feature that cannot be stored is refused here, and not when its transaction is committed.
  void put(const Id& id, const Geometry& geometry, std::string_view properties);
  void erase(const Id& id);
  void erase_all();

  void begin();

  /// The transaction has ended even if this throws. Unless it is a step, it is then on disk.
  void commit();
  void roll_back();

  /// Puts on disk what was written outside transactions, and a replacement that has not failed.
  void sync();

  /// Tells a replacement that the caller has been refused something.
  void note_failure();

  /// A transaction that is still open is rolled back, and with it a replacement. Returns false if a
  /// replacement was given up.
  bool close();

  void require_writable() const;

 private:
  /// It starts as one batch, which costs a write to the log. If it outgrows that, or is read, it
  /// goes on as a bulk load, which costs a flush.
  struct Transaction {
    WriteBatch batch;
    std::unordered_map<Id, std::optional<Id>> batch_ids;  ///< With what `find` is to give.
    std::unique_ptr<spatial::BulkLoad> load;
    std::string failure;  ///< Of a write that may have left a part of itself in the load.
    std::optional<Snapshot> inherited;
  };

  struct Replacement {
    bool has_written = false;  ///< Something has followed the erasing, and was not rolled back.
    bool has_failed = false;

    /// While a step is open: what each id that it has spilled was before.
    std::optional<std::unordered_map<Id, std::optional<Feature>>> undo;

    /// A step left open, or a failure before any write, is how a caller's giving up shows.
    bool may_commit() const { return !undo && (has_written || !has_failed); }
  };

  void commit_transaction();
  void roll_back_step(Replacement& replacement, Transaction& transaction);
  void note(Transaction& transaction, const Id& id, bool is_put);
  void spill(Transaction& transaction);
  Transaction take_transaction();
  const Reader& reader_without_batch() const;

  Database database_;
  std::string path_;
  Access access_;
  bool is_geographic_;
  std::optional<Snapshot> inherited_;
  spatial::FreshIds fresh_ids_;
  FeatureNumbers numbers_;
  std::optional<Transaction> transaction_;
  std::optional<Replacement> replacement_;  // Only with a transaction.
};

}  // namespace varve::gdal_driver
