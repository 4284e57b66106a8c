#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>

#include "core/base/mutex.h"
#include "core/io/file_system.h"
#include "varve/database.h"

namespace varve::experiments {

/// Whether a store's syncs reach the disk. If they are skipped, the store does not survive a power
/// cut.
///
/// An experiment's flushes are far smaller than a real store's, but each has as many syncs, so
/// syncs would dominate the measurements.
enum class Syncs : std::uint8_t { skipped, made };

/// Over the life of a store.
struct DiskUse {
  std::uint64_t bytes = 0;  ///< Now.
  std::uint64_t peak = 0;
  std::uint64_t transient = 0;  ///< The largest drop from a peak: space needed only temporarily.
  std::uint64_t files = 0;      ///< How many were created.
};

/// Follows the size of a store's files. Safe to share between threads.
class DiskMeter {
 public:
  void add_file();
  void add(std::uint64_t bytes);
  void subtract(std::uint64_t bytes);
  DiskUse use() const;

 private:
  mutable core::Mutex mutex_;
  DiskUse use_ VARVE_GUARDED_BY(mutex_);
};

/// Creates an ordinary store that reports every byte written or removed to `meter`.
Database create_metered(const std::filesystem::path& folder, const Options& options, Syncs syncs,
                        std::shared_ptr<DiskMeter> meter = std::make_shared<DiskMeter>());

/// Returns `files`, but with every change reported to `meter`.
std::shared_ptr<core::FileSystem> metered(std::shared_ptr<core::FileSystem> files, Syncs syncs,
                                          std::shared_ptr<DiskMeter> meter);

}  // namespace varve::experiments
