#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "varve/database.h"

namespace varve::spatial {

/// What the puts of a load have done.
struct PutCounts {
  std::uint64_t inserted = 0;
  std::uint64_t replaced = 0;
  std::uint64_t repeated = 0;  ///< Those of `replaced` whose victim came from the same load.
};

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

  const PutCounts& counts() const { return counts_; }

  /// Flushes, and lets merges end, so that `commit` has little left to do.
  void settle();

  void commit();

 private:
  class FreshIds;
  struct State;

  std::unique_ptr<State> state_;
  PutCounts counts_;
};

}  // namespace varve::spatial
