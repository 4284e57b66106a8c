#include "core/log/log_writer.h"

#include <cassert>
#include <string>

namespace varve::core {
namespace {

/// Up to this size, copying a payload behind its header is cheaper than a second system call.
constexpr std::size_t max_copied_payload = 16 << 10;

}  // namespace

std::shared_ptr<LogWriter> LogWriter::create(const Folder& folder, FileNumber number,
                                             const StoreFormat& format) {
  auto log = std::make_shared<LogWriter>(folder, LogExtent{number, 0});
  log->file_->append(file_header(FileKind::log, format));
  log->length_ = format.header_size();
  log->sync();
  return log;
}

LogWriter::LogWriter(const Folder& folder, LogExtent extent)
    : file_(folder.files().open_for_append(folder.log(extent.number))),
      number_(extent.number),
      length_(extent.synced_length),
      synced_length_(extent.synced_length) {}

void LogWriter::append(std::string_view payload) {
  const std::uint64_t offset = length_;
  assert(synced_length_ <= offset);
  RecordHeader header{.payload_checksum = checksum(payload, number_, offset),
                      .payload_size = payload.size(),
                      .synced_length = synced_length_};
  header.header_checksum = header.expected_checksum(number_, offset);
  if (payload.size() <= max_copied_payload) {
    file_->append(std::string(bytes_of_value(header)).append(payload));
  } else {
    file_->append(bytes_of_value(header));
    file_->append(payload);
  }
  length_ = offset + sizeof header + payload.size();
}

void LogWriter::sync_through(std::uint64_t length) {
  assert(length <= length_);
  const MutexLock lock(sync_mutex_);
  if (synced_length_ >= length) return;
  if (sync_failure_) std::rethrow_exception(sync_failure_);
  const std::uint64_t covered = length_;
  try {
    file_->sync();
  } catch (...) {
    sync_failure_ = std::current_exception();
    throw;
  }
  synced_length_ = covered;
}

LogExtent LogWriter::sync() {
  sync_through(length_);
  return {number_, synced_length_};
}

}  // namespace varve::core
