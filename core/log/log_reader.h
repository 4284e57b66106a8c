#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/io/file_header.h"
#include "core/log/log_record.h"

namespace varve::core {

/// Reads a log from its start, as it was when the reader was made.
///
/// A bad record is taken as the end of the log if nothing shows that it had been synced, since a
/// crash may have torn it. If the manifest or a later record shows that it had been synced, the log
/// is damaged and `next` throws `corrupt`.
class LogReader {
 public:
  LogReader(const Folder& folder, LogExtent extent, const StoreFormat& format);

  /// Returns the next payload, valid as long as the reader, or `nullopt` at the end of the log.
  std::optional<std::string_view> next();

  /// Where the next record starts.
  std::uint64_t offset() const { return offset_; }

  /// Goes on from the `offset` that an earlier reader of this log had reached. Throws `corrupt` if
  /// the log is shorter.
  void skip_to(std::uint64_t offset);

  const std::string& path() const { return path_; }
  std::uint64_t file_size() const { return bytes_.size(); }

 private:
  std::optional<RecordHeader> header_at(std::uint64_t offset) const;
  bool was_synced(std::uint64_t offset) const;

  std::string path_;
  LogExtent extent_;
  std::unique_ptr<const MappedFile> mapping_;
  std::string_view bytes_;
  std::uint64_t header_size_;
  std::uint64_t offset_;
};

}  // namespace varve::core
