#pragma once

#include <cstdint>
#include <memory>

#include "tools/experiments/trials/metered_store.h"
#include "tools/experiments/trials/temporary_folder.h"
#include "varve/database.h"

namespace varve::experiments {

/// What a store has done since it was created, and what it holds.
struct StoreTotals {
  std::uint64_t written_bytes = 0;  ///< Of the entries that all flushes and merges wrote.
  std::uint64_t files = 0;          ///< Created: components, logs and manifests.
  std::uint64_t bytes = 0;          ///< On disk.
  double stall_seconds = 0;

  // Of the index.
  std::uint64_t flushes = 0;
  std::uint64_t merges = 0;
  std::uint64_t merged_entries = 0;   ///< Those that its merges read.
  std::uint64_t thinned_entries = 0;  ///< Those of them in merges that dropped many.
  std::uint64_t index_bytes = 0;
  double write_amplification = 0;
};

struct MergeCounts;

/// A temporary store whose work depends only on what is written to it, however its threads are
/// timed. Three rules see to that:
///
/// 1. A flush starts only when all earlier flushes and merges have ended. Writes still go on
///    meanwhile, until the next buffer is full.
/// 2. A tree has one merge at a time. So a policy always decides on the same runs.
/// 3. The index's entries in memory are packed before the next write.
class RepeatableStore {
 public:
  /// Throws unless the disk has `disk` bytes free. If syncs are skipped, small files stay in
  /// memory.
  RepeatableStore(const Options& options, Syncs syncs, std::uint64_t disk);

  /// The batch must make fewer index entries than `rtree::SegmentList::chunk_entries`.
  void write(const WriteBatch& batch);

  void wait_for_merges() { database_.wait_for_merges(); }

  // What these two show repeats only after `wait_for_merges`.
  const Database& database() const { return database_; }
  StoreTotals totals() const;

 private:
  TemporaryFolder folder_;
  std::shared_ptr<DiskMeter> meter_ = std::make_shared<DiskMeter>();
  std::shared_ptr<MergeCounts> index_merges_;
  double stall_seconds_ = 0;
  Database database_;
};

}  // namespace varve::experiments
