#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <memory>
#include <string_view>

#include "core/base/mutex.h"
#include "core/io/file_header.h"
#include "core/log/log_record.h"

// The write-ahead log, shared by all trees of a store. `LogWriter` appends each batch as one
// record, a `RecordHeader` and a payload, and lets concurrent writers share a sync. `LogReader`
// replays the records during recovery. Each header, and the manifest's `LogExtent`, records how
// much of the log had been synced, which lets the reader tell a torn tail from damage.

namespace varve::core {

/// Appends to the write-ahead log. One thread at a time appends; any number may sync.
class LogWriter {
 public:
  /// Makes an empty log, and syncs it.
  static std::shared_ptr<LogWriter> create(const Folder& folder, FileNumber number,
                                           const StoreFormat& format);

  /// Reopens a log for appending. The file must be fully synced, and end at `extent.synced_length`.
  LogWriter(const Folder& folder, LogExtent extent);

  void append(std::string_view payload);

  /// Returns once the first `length` bytes are on disk.
  ///
  /// This is the group commit: one sync covers every record that was appended while its caller
  /// waited for the previous sync. After one failure, every call that needs a sync fails, since the
  /// kernel may have dropped the pages that it could not write.
  void sync_through(std::uint64_t length);

  /// Syncs the whole log, and returns the extent to record in the manifest.
  LogExtent sync();

  std::uint64_t length() const { return length_; }

 private:
  std::unique_ptr<WritableFile> file_;
  FileNumber number_;
  std::atomic<std::uint64_t> length_;
  std::atomic<std::uint64_t> synced_length_;

  Mutex sync_mutex_;
  std::exception_ptr sync_failure_ VARVE_GUARDED_BY(sync_mutex_);
};

}  // namespace varve::core
