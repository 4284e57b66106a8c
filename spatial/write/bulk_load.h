#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "spatial/feature/access.h"
#include "spatial/write/put_counts.h"
#include "spatial/write/side_trees.h"
#include "varve/database.h"

namespace varve::spatial {

/// Thrown when a put uses an `auto:N` id that the same load has already given to another feature.
struct IdClash : Error {
  IdClash(std::size_t at, const std::string& cause)
      : Error(ErrorCode::invalid_input, cause), position(at) {}

  std::size_t position;  ///< The position of the put in its batch.
};

/// A transaction of any size, in bounded memory. Its writes take effect at `commit`, or not at all.
///
/// This is how `datasets` writes to a store. Until the load is destroyed, other writers block.
/// Until it commits, readers see the store as it was. The thread that creates a load must destroy
/// it.
class BulkLoad {
 public:
  /// The database must outlive the load.
  explicit BulkLoad(Database& database);
  BulkLoad(const BulkLoad&) = delete;
  BulkLoad& operator=(const BulkLoad&) = delete;
  ~BulkLoad();

  /// Writes a batch. Any thread may call this, but only one at a time. The operations at the
  /// positions `unnamed`, which must be ascending, are given fresh ids. A later operation that uses
  /// one of those ids throws `IdClash`.
  void write(WriteBatch batch, std::span<const std::size_t> unnamed = {});

  /// Like `write`, but also erases each id in `outdated` for which the batch has no operation.
  void renew(WriteBatch batch, std::span<const Id> outdated);

  /// Empties every tree, and keeps the options, indexes and notes. Call it before any write. The
  /// commit then counts each old feature as replaced or deleted.
  void clear();

  /// Makes later writes skip new features that do not intersect the window or the geometry of
  /// `region`, if it has one. Features that the store already holds are still replaced.
  void restrict_to(const Query& region);

  /// What becomes of a stored feature whose new version does not meet the selection.
  enum class IfStored : std::uint8_t { keep, erase };

  /// Makes later writes skip the features that do not meet the window, `where`, `filter` and
  /// `types` of `selection`. Throws as a query does if those make no sense.
  void select(const Query& selection, IfStored if_stored);

  /// Gets the id and the record body of a put.
  using Diversion = std::function<void(const Id&, std::string_view)>;

  /// Makes `write` select and name the puts as ever, and then hand them to `diversion` in order
  /// instead of storing them. They count as inserted. Null ends that.
  void divert_to(Diversion diversion);

  /// A reader that sees the store plus all of this load's writes at the time of each read. Valid as
  /// long as the load.
  const Reader& reader() const;

  /// The view keeps the present write buffer alive, with all that is later written to it.
  SideView sides() const;

  /// Flushes, and returns a view that can be kept while the load goes on.
  SideView flushed_sides();

  void add_side_trees(std::span<const std::string_view> names);
  void write(const SideBatch& batch);

  /// Sets a note, or removes it if `value` is `nullopt`. A change first flushes all earlier writes.
  void set_note(std::string_view name, std::optional<std::string> value);

  /// The store's folder, in which the caller may put temporary files.
  std::filesystem::path folder() const;

  const PutCounts& counts() const { return counts_; }

  /// Flushes and waits for merges, so that `commit` has little left to do.
  void settle();

  void commit();

 private:
  struct State;

  /// Gives fresh ids to the selected puts at `unnamed`. Moves the operations that are to be written
  /// to the front of the batch, and returns them.
  std::span<Operation> select_and_name(WriteBatch& batch, std::span<const std::size_t> unnamed);

  void count_against(std::shared_ptr<const core::Version> cleared);

  std::unique_ptr<State> state_;
  PutCounts counts_;
};

/// Creates a store that is published only when its first `BulkLoad` commits. Closing the database
/// before that removes its files. If the process is killed, the files are treated as leftovers.
Database create_for_load(const std::filesystem::path& folder, const Options& options);

/// The highest N of any `auto:N` id that the store has ever held, for writers that assign such ids
/// themselves.
std::uint64_t last_fresh_id(const Database& database);

/// Whether the file name is of a kind that stores use for their own files. Exports refuse such
/// names.
bool is_name_of_store_file(const std::filesystem::path& file);

}  // namespace varve::spatial
