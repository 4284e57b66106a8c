#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "spatial/write/put_counts.h"
#include "spatial/write/side_trees.h"
#include "varve/database.h"

namespace varve::spatial {

/// A put names a fresh id that the same load has given out.
struct IdClash : Error {
  IdClash(std::size_t at, const std::string& cause)
      : Error(ErrorCode::invalid_input, cause), position(at) {}

  std::size_t position;  ///< In its batch.
};

/// Any amount of writing, in bounded memory, that takes effect at `commit` or not at all.
///
/// This is how `datasets` writes to a store. Other writers wait until the load is destroyed, by the
/// thread that made it; readers see the store as it was.
class BulkLoad {
 public:
  /// The database must outlive the load.
  explicit BulkLoad(Database& database);
  BulkLoad(const BulkLoad&) = delete;
  BulkLoad& operator=(const BulkLoad&) = delete;
  ~BulkLoad();

  /// From any thread, but one at a time. The operations at the rising positions `unnamed` get
  /// fresh ids first. A later put that names one of those throws `IdClash`.
  void write(WriteBatch batch, std::span<const std::size_t> unnamed = {});

  /// The same, and erases those of the `outdated` features that the batch does not put.
  void renew(WriteBatch batch, std::span<const Id> outdated);

  /// From now on, a feature that the store does not hold is put only if it meets this window.
  void keep_to(const Box& region);

  /// The store with this load's writes, as they are at each call. It lasts as long as the load.
  const Reader& reader() const;

  SideView sides() const;
  void add_side_trees(std::span<const std::string_view> names);
  void write(const SideBatch& batch);
  void set_note(std::string_view name, std::string value);

  /// For temporary files.
  std::filesystem::path folder() const;

  const PutCounts& counts() const { return counts_; }

  /// Flushes, and lets merges end, so that `commit` has little left to do.
  void settle();

  void commit();

 private:
  struct State;

  std::unique_ptr<State> state_;
  PutCounts counts_;
};

/// Makes a store that exists only once a `BulkLoad` into it has been committed. If it is closed
/// before that, its files are removed; if the process is killed, they count as left over.
Database create_for_load(const std::filesystem::path& folder, const Options& options);

/// The highest N of any `auto:N` that the store has held, for a writer that gives them out itself.
std::uint64_t last_fresh_id(const Database& database);

/// Whether a store has files of this name, so that no export should.
bool is_name_of_store_file(const std::filesystem::path& file);

}  // namespace varve::spatial
