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

/// Adapts a `Database` to GDAL's model: features are written one at a time, in transactions of any
/// size whose reads see their own writes. Outside a transaction, each write goes to the log at
/// once.
///
/// Erasing all features outside a transaction starts a *replacement*: one transaction that covers
/// the erase and all later writes, until `sync` or `close`. The caller's own transactions then
/// become *steps* within it. Fiona erases first and commits every 20,000 features, so only a
/// replacement keeps the old features if it fails halfway.
///
/// Not thread-safe. A transaction must be ended by the thread that has written in it.
class Store {
 public:
  enum class Access : std::uint8_t {
    read_once,  ///< It stays as it was at opening.
    read,
    update,
  };

  Store(Database database, std::string path, Access access);

  /// The store's path, as the user gave it.
  const std::string& path() const { return path_; }
  bool is_writable() const { return access_ == Access::update; }
  bool is_geographic() const { return is_geographic_; }
  bool is_in_transaction() const { return transaction_.has_value(); }

  /// A reader that sees all writes, committed or not. Valid until the next write, commit or
  /// rollback.
  const Reader& reader();

  /// Under `Access::read`, catches up with the writer. Running queries stay as they are.
  void catch_up();

  /// Grows whenever `catch_up` finds a change.
  std::uint64_t changes_seen() const { return changes_seen_; }

  /// The extent of the committed features.
  std::optional<Box> extent() const { return database_.stats().extent; }

  /// The id in the notation that it is stored with; nothing if there is no such feature.
  std::optional<Id> find(const Id& id) const;

  /// Unlike `find`, this has to spill the transaction's batch to a bulk load if the batch holds the
  /// id.
  std::optional<Feature> get(const Id& id);

  /// Whether a feature with this id existed when the store was opened. `erase_all` forgets those
  /// features, unless it is rolled back.
  bool has_inherited(const Id& id) const { return inherited_ && inherited_->get(id); }

  /// The id that an FID stands for: see `FeatureNumbers::id_of`. The feature may not exist.
  std::optional<Id> id_of(std::int64_t number);

  Id fresh_id() { return fresh_ids_.next(); }

  /// Throws at once for a feature that cannot be stored, instead of when its transaction commits.
  void put(const Id& id, const Geometry& geometry, std::string_view properties);
  void erase(const Id& id);
  void erase_all();

  void begin();

  /// Ends the transaction, even if it throws. On success the writes are durable, unless the
  /// transaction is a step of a replacement.
  void commit();
  void roll_back();

  /// Makes the writes outside transactions durable, and commits a replacement if `may_commit`
  /// allows.
  void sync();

  /// Records that a write has failed, which may prevent a replacement from being committed.
  void note_failure();

  /// Closes the store. A transaction that is still open is rolled back, and so is a replacement
  /// around it. Returns false if a replacement was abandoned.
  bool close();

  void require_writable() const;

 private:
  /// A transaction starts as one batch, which costs a log write to commit. If the batch grows too
  /// large or must be read, it spills into a bulk load, which costs a flush.
  struct Transaction {
    WriteBatch batch;

    /// The ids in `batch`, each with the result for `find`.
    std::unordered_map<Id, std::optional<Id>> batch_ids;

    std::unique_ptr<spatial::BulkLoad> load;
    std::string failure;  ///< The error of a spill that may have been applied in part.
    std::optional<Snapshot> inherited;
  };

  struct Replacement {
    bool has_written = false;  ///< A write has followed the erase, and was not rolled back.
    bool has_failed = false;

    /// Set while a step is open: the previous feature, if any, for each id that the step has
    /// spilled.
    std::optional<std::unordered_map<Id, std::optional<Feature>>> undo;

    /// A step left open, or a failure with no successful write, means that the caller has given up.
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
  std::uint64_t changes_seen_ = 0;
  std::optional<Transaction> transaction_;
  std::optional<Replacement> replacement_;  // Set only while `transaction_` is set.
};

}  // namespace varve::gdal_driver
