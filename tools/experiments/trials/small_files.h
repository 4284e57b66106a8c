#pragma once

#include <cstddef>
#include <memory>

#include "core/io/file_system.h"

namespace varve::experiments {

/// A file goes to the disk once it is larger than this.
inline constexpr std::size_t max_small_file = std::size_t{128} << 10;

/// Returns a file system that keeps small files in memory, up to `budget` bytes of them, and all
/// others in `disk`. What is in memory is lost with it, and no file is ever synced.
///
/// An experiment's flushes and merges are far smaller than a real store's, but each makes as many
/// files. On a disk, creating those would take longer than all the other work.
std::shared_ptr<core::FileSystem> with_small_files_in_memory(std::shared_ptr<core::FileSystem> disk,
                                                             std::size_t budget);

}  // namespace varve::experiments
