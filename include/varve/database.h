#pragma once

#include <filesystem>
#include <memory>
#include <string_view>
#include <vector>

#include "varve/options.h"
#include "varve/snapshot.h"
#include "varve/stats.h"
#include "varve/write_batch.h"

namespace varve {

namespace core {
class Engine;
}

/// An open store: a folder of features with a spatial index. Safe to share between threads.
///
/// One `Database` at a time may write to a store. After an I/O error it goes on answering reads,
/// and takes writes again once the cause, such as a full disk, has gone. After a failed sync it
/// takes no more writes until the store is opened again.
///
/// A `Database` belongs to the folder that it opened, even if that is renamed. One that may write
/// also belongs to its process: in a forked child, closing or destroying it changes nothing, and
/// every other call throws.
class Database final : public Reader {
 public:
  /// Makes a store in a folder that is empty or does not exist yet.
  static Database create(const std::filesystem::path& folder, const Options& options = {});

  static Database open(const std::filesystem::path& folder);

  /// Sees what was written before this call. Changes no file, and works beside a writer.
  static Database open_read_only(const std::filesystem::path& folder);

  /// Deletes the files of a store that no writer has open. The folder and any other files stay.
  static void destroy(const std::filesystem::path& folder);

  Database(Database&& other) noexcept;
  Database& operator=(Database&& other) noexcept;

  /// Closes the store, and cannot report a failure: call `close` to hear of one.
  ~Database() override;

  /// Adds or replaces a feature. `properties` is a JSON object or `null`.
  void put(const Id& id, const Geometry& geometry, std::string_view properties = "{}",
           Durability durability = Durability::synced);

  /// Removes a feature, if there is one.
  void erase(const Id& id, Durability durability = Durability::synced);

  void write(const WriteBatch& batch, Durability durability = Durability::synced);

  Snapshot snapshot() const;
  Options options() const;
  Stats stats() const;

  /// The first is the one named `default`.
  std::vector<IndexDefinition> indexes() const;

  // Each of the next three does all of its change or none, also across a crash. Meanwhile other
  // writers wait, and readers see the store as it was.

  /// Replaces the options, and builds `default` again if they need that. A store stays geographic
  /// or planar.
  void configure(const Options& options);

  /// Builds an index from the stored features. From then on it is kept with every write.
  void add_index(const IndexDefinition& index);

  /// Any but `default`.
  void drop_index(std::string_view name);

  /// Merges each tree into one run, with nothing in it that was erased or replaced. Writers wait.
  void compact();

  /// Rewrites the store in the newest format version, which earlier releases cannot open. Returns
  /// false, and changes nothing, if the store has that version. It does all of the change or none,
  /// also across a crash, and needs as much free disk as the store takes. Writers wait.
  bool upgrade();

  /// Makes a store in a folder that is empty or does not exist yet, of this one as it is now.
  /// Writes go on meanwhile. The copy is whole and on disk when this returns, and no store if it
  /// throws.
  void backup(const std::filesystem::path& destination) const;

  /// Writes the buffered changes out as a run, and returns once that is on disk.
  void flush();

  /// Returns once no flush or merge is running or due.
  void wait_for_merges();

  /// Syncs every write, lets merges end and gives up the store. Later calls throw, except `close`.
  void close();

 private:
  friend struct detail::EngineAccess;

  explicit Database(std::unique_ptr<core::Engine> engine);

  core::Engine& engine() const;
  std::shared_ptr<const core::Version> version() const override;

  std::unique_ptr<core::Engine> engine_;
};

/// The release of the library, such as `0.1.0`.
std::string_view version();

}  // namespace varve
