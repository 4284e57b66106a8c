#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>

#include "core/base/mutex.h"
#include "varve/database.h"

namespace varve::experiments {

/// Whether a store waits for the disk. If not, it survives no power cut.
///
/// An experiment's flushes are far smaller than a real store's and have as many syncs each, so
/// those would be most of what it measured.
enum class Syncs : std::uint8_t { skipped, made };

/// In bytes, over the life of a store.
struct DiskUse {
  std::uint64_t peak = 0;
  std::uint64_t transient = 0;  ///< The deepest fall from a peak: what was needed only for a while.
};

/// Follows the size of a store's files. Safe to share between threads.
class DiskMeter {
 public:
  void add(std::uint64_t bytes);
  void subtract(std::uint64_t bytes);
  DiskUse use() const;

 private:
  mutable core::Mutex mutex_;
  std::uint64_t bytes_ VARVE_GUARDED_BY(mutex_) = 0;
  DiskUse use_ VARVE_GUARDED_BY(mutex_);
};

/// A store like any other, which tells the meter of each byte that it writes or removes.
Database create_metered(const std::filesystem::path& folder, const Options& options, Syncs syncs,
                        std::shared_ptr<DiskMeter> meter = std::make_shared<DiskMeter>());

}  // namespace varve::experiments
