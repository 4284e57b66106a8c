#include "core/log/log_reader.h"

#include <fmt/core.h>

namespace varve::core {

LogReader::LogReader(const Folder& folder, LogExtent extent, const StoreFormat& format)
    : path_(folder.log(extent.number)),
      extent_(extent),
      mapping_(folder.files().map(path_)),
      bytes_(mapping_->bytes()),
      header_size_(format.header_size()),
      offset_(header_size_) {
  check_file_header(bytes_, FileKind::log, format, path_);
}

std::optional<std::string_view> LogReader::next() {
  if (const std::optional<RecordHeader> header = header_at(offset_)) {
    const std::string_view payload = bytes_.substr(offset_ + sizeof *header, header->payload_size);
    if (payload.size() == header->payload_size &&
        checksum(payload, extent_.number, offset_) == header->payload_checksum) {
      offset_ += sizeof *header + payload.size();
      return payload;
    }
  }
  if (was_synced(offset_)) {
    throw_damaged(path_,
                  fmt::format("the record at byte {} is cut or fails its checksum", offset_));
  }
  return std::nullopt;
}

void LogReader::skip_to(std::uint64_t offset) {
  if (offset > bytes_.size()) throw_damaged(path_, "it has become shorter");
  offset_ = offset;
}

std::optional<RecordHeader> LogReader::header_at(std::uint64_t offset) const {
  if (bytes_.size() - offset < sizeof(RecordHeader)) return std::nullopt;
  const auto header = Decoder(bytes_.substr(offset), path_).fixed<RecordHeader>();
  // The range test rejects most stray bytes at no cost, and a stray match of the checksum too.
  if (header.synced_length < header_size_ || header.synced_length > offset) return std::nullopt;
  if (header.header_checksum != header.expected_checksum(extent_.number, offset))
    return std::nullopt;
  return header;
}

bool LogReader::was_synced(std::uint64_t offset) const {
  if (offset < extent_.synced_length) return true;
  for (std::uint64_t later = offset + 1; later < bytes_.size(); ++later) {
    const std::optional<RecordHeader> header = header_at(later);
    if (header && header->synced_length > offset) return true;
  }
  return false;
}

}  // namespace varve::core
