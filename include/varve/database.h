#pragma once

#include <filesystem>
#include <memory>
#include <string_view>
#include <vector>

#include "varve/options.h"
#include "varve/snapshot.h"
#include "varve/stats.h"
#include "varve/write_batch.h"

// The public API. A `Database` is an open store, set up by `Options`. Writes go through `put`,
// `erase` or a `WriteBatch`. Reads are the calls of `Reader`, which take a `Query` and run on the
// current state (`Database`) or on a fixed one (`Snapshot`). datasets.h loads files, export.h
// writes them, and repair.h checks and repairs a store. Failures throw `Error`, with an
// `ErrorCode`.

namespace varve {

namespace core {
class Engine;
}

/// An open store: a folder of features with a spatial index. Safe to share between threads.
///
/// Only one `Database` at a time may have a store open for writing. After an I/O error, reads go on
/// working and writes throw; writes work again once the cause, such as a full disk, has gone. After
/// a failed sync, or a flush or merge that met a damaged file, writes throw until the store is
/// opened again. The write that failed is afterwards either complete or absent, never partial.
///
/// A `Database` holds a descriptor of its folder until it is closed, so it keeps working if the
/// folder is renamed. A writable `Database` also belongs to the process that opened it: in a forked
/// child, `close` and the destructor change nothing, and every other call throws `closed`.
///
/// Besides the codes named at each call, calls throw `closed` after `close` or a move, `io` if the
/// operating system refuses, and `corrupt` if they read a damaged file. Calls that write throw
/// `read_only` on a store opened with `open_read_only`.
class Database final : public Reader {
 public:
  /// Creates a store and opens it for writing. The folder must be empty, or absent with a parent
  /// that exists. Throws `already_exists` if the path holds a store or other files, `not_found` if
  /// the parent is missing, and `invalid_argument` if an option is invalid.
  static Database create(const std::filesystem::path& folder, const Options& options = {});

  /// Opens a store for writing, and recovers it if the last writer crashed. Throws `not_found` if
  /// the folder is not a store, `locked` if another writer has it open, and `newer_format` if a
  /// later release wrote it in a format that this one cannot read.
  static Database open(const std::filesystem::path& folder);

  /// Opens the store for writing if the folder holds one, and otherwise creates it. An existing
  /// store keeps its saved options and ignores `options`. Throws as `open` and `create` do.
  static Database open_or_create(const std::filesystem::path& folder, const Options& options = {});

  /// Opens a store for reading, even while a writer has it open. Sees the writes made before this
  /// call, and later ones only after `refresh`. Changes no file. Throws as `open` does, but
  /// `locked` only if a writer replaces the files too fast for any attempt to map them all.
  static Database open_read_only(const std::filesystem::path& folder);

  /// Deletes the store's files, and leaves the folder and any other files in it. Throws `not_found`
  /// if the folder is not a store, and `locked` if a writer has the store open.
  static void destroy(const std::filesystem::path& folder);

  Database(Database&& other) noexcept;
  Database& operator=(Database&& other) noexcept;

  /// Closes the store and ignores any failure. Call `close` first to have failures reported.
  ~Database() override;

  /// Adds a feature, or replaces the feature with this id. `properties` is a JSON object or `null`.
  /// Throws as `WriteBatch::put` and `write` do.
  void put(const Id& id, const Geometry& geometry, std::string_view properties = "{}",
           Durability durability = Durability::synced);

  /// Removes the feature with this id. It is not an error if there is none.
  void erase(const Id& id, Durability durability = Durability::synced);

  /// Changes the parts of a feature that `update` names, and keeps the rest. Returns false, and
  /// changes nothing, if no feature has this id or `update.only_if` is not true of the feature. No
  /// other write comes between the test and the change. Throws as `WriteBatch::update` and `write`
  /// do.
  bool update(const Id& id, Update update, Durability durability = Durability::synced);

  /// Calls `decide` with the stored feature, and applies the update that it returns, with no other
  /// write in between. Returns false if no feature has this id, if `decide` returns `nullopt`, or
  /// if the update's condition is not true. If `decide` throws, nothing is written and the
  /// exception passes to the caller.
  bool update(const Id& id, UpdateFunction decide, Durability durability = Durability::synced);

  /// Adds a feature and returns true, or returns false and changes nothing if the id is taken.
  /// Throws as `put` does.
  bool put_if_absent(const Id& id, const Geometry& geometry, std::string_view properties = "{}",
                     Durability durability = Durability::synced);

  /// Removes a feature and returns true if the CQL2 `condition` is true of it. Returns false if the
  /// condition is false or unknown, or if no feature has this id. Throws `invalid_argument` if the
  /// condition is empty or malformed.
  bool erase_if(const Id& id, std::string condition, Durability durability = Durability::synced);

  /// Removes the features that match, and returns their number. The removal is atomic and synced,
  /// and runs in bounded memory. No other write comes between the query and the removal. Throws
  /// `invalid_argument` if the query has no condition (the filter `TRUE` matches every feature),
  /// and otherwise as `ids` does.
  std::uint64_t erase_matching(const Query& query);

  /// Applies a batch atomically. Throws `invalid_argument` if a condition is malformed, or if the
  /// store is geographic and a geometry has a longitude beyond ±360 or a latitude beyond ±90.0001.
  /// After such an error, or an exception from an `UpdateFunction`, nothing of the batch is
  /// written.
  void write(const WriteBatch& batch, Durability durability = Durability::synced);

  /// Like `write`, and returns one flag for each operation of the batch, in order. A flag is false
  /// for an update or conditional write that did not apply, and always true for a `put` or an
  /// `erase`.
  std::vector<bool> try_write(const WriteBatch& batch, Durability durability = Durability::synced);

  /// Returns a view of the store as it is now, which later writes do not change.
  Snapshot snapshot() const;

  /// Returns the store's saved options. To change one, edit the result and pass it to `configure`.
  Options options() const;

  /// Returns the store's size and extent, and the runs and counters of each tree.
  Stats stats() const;

  /// Makes a read-only `Database` see the writes made before this call, reading only the new files
  /// and log records. Snapshots and running queries keep their state. Returns false if nothing was
  /// new, and always for a writable `Database`. Throws as `open_read_only` does, and the `Database`
  /// then keeps its previous state.
  bool refresh();

  /// Drops the mapped pages of the store's files from the resident memory of the process. Running
  /// queries and borrowed results stay valid. A large query does this by itself, but only if it is
  /// the first to read those pages since the opening or since this call. Call it between queries
  /// where a supervisor counts mapped pages against a limit.
  void release_mapped_pages() const;

  /// Lists the spatial indexes, starting with the index named `default`.
  std::vector<IndexDefinition> indexes() const;

  // `configure`, `add_index` and `drop_index` are atomic, even across a crash. While they run,
  // other writers wait and readers see the store as it was before.

  /// Replaces the options, and rebuilds each index whose entries the new options change. Throws
  /// `invalid_argument` if an option is invalid, or would turn a geographic store into a planar one
  /// or the reverse.
  void configure(const Options& options);

  /// Builds an index from the stored features; every later write updates the index. Throws
  /// `already_exists` if the name is taken, `limit_exceeded` if the store already has 64 indexes,
  /// and `invalid_argument` if the name, an option or a condition is invalid.
  void add_index(const IndexDefinition& index);

  /// Adds the index if the store has none of that name, rebuilds the index if its definition
  /// differs, and otherwise does nothing. A program can therefore call this at every start. Throws
  /// as `add_index` does, except that the name may be taken.
  void ensure_index(const IndexDefinition& index);

  /// Removes an index and frees its files. Throws `invalid_argument` for `default`, and for a name
  /// that no index has.
  void drop_index(std::string_view name);

  /// Runs a full compaction: merges each tree into one run, dropping erased and replaced entries.
  /// Writers wait until it ends.
  void compact();

  /// Rewrites the store in the newest format version, which earlier releases cannot open. Returns
  /// false, and changes nothing, if the store already has that version. The upgrade is atomic, even
  /// across a crash, and needs as much free disk as the store takes. Writers wait until it ends.
  bool upgrade();

  /// Copies the store, as it is now, to a folder that is empty or does not exist yet. Writes go on
  /// meanwhile. On return the copy is complete and synced; after an exception there is no copy.
  /// Throws `already_exists` if the destination holds a store or other files.
  void backup(const std::filesystem::path& destination) const;

  /// Flushes the write buffer to a new run in each tree that has buffered entries, and returns once
  /// the runs are on disk. Durability never needs a flush, because writes are logged.
  void flush();

  /// Returns once no flush or merge is running or due.
  void wait_for_merges();

  /// Syncs every write, waits for merges to finish, and releases the writer's lock. The store is
  /// closed even if this throws. A second `close` does nothing; any other later call throws
  /// `closed`.
  void close();

 private:
  friend struct detail::EngineAccess;

  explicit Database(std::unique_ptr<core::Engine> engine);

  core::Engine& engine() const;
  std::shared_ptr<const core::Version> version() const override;

  std::unique_ptr<core::Engine> engine_;
};

/// The release of the library, such as `0.2.0`.
std::string_view version();

}  // namespace varve
