#pragma once

#include <cstddef>
#include <cstdint>

#include "core/base/coding.h"
#include "core/base/hash.h"
#include "core/io/folder.h"

namespace varve::core {

/// The header of each log record. It has its own checksum, so that a reader can find the records
/// that follow a damaged record.
struct RecordHeader {
  std::uint32_t header_checksum = 0;  ///< Of the fields below.
  std::uint32_t payload_checksum = 0;
  std::uint64_t payload_size = 0;
  std::uint64_t synced_length = 0;  ///< How much of the log was on disk when this was written.

  std::uint32_t expected_checksum(FileNumber log, std::uint64_t offset) const {
    return checksum(bytes_of_value(*this).substr(sizeof header_checksum), log, offset);
  }
};

static_assert(sizeof(RecordHeader) == 24);

/// A log as the manifest names it.
struct LogExtent {
  FileNumber number = 0;
  std::uint64_t synced_length = 0;  ///< The log is damaged if fewer bytes than this are intact.
};

}  // namespace varve::core
