#include "core/io/file_header.h"

#include <fmt/core.h>

#include <random>

#include "core/base/coding.h"
#include "core/base/hash.h"
#include "varve/error.h"

namespace varve::core {
namespace {

/// As in PNG, the high bit and the line ending expose a transfer in text mode.
constexpr std::string_view magic = "\x89varve\r\n";

void require_header_size(std::string_view bytes, const StoreFormat& format, std::string_view path) {
  if (bytes.size() < format.header_size()) throw_damaged(path, "it is shorter than its header");
}

std::string described(const StoreFormat& format) {
  if (format.version == 1) return "format version 1";
  return fmt::format("the store id {:016x}", format.store_id);
}

}  // namespace

StoreFormat StoreFormat::for_new_store() {
  std::random_device random;
  return {newest_format_version, std::uniform_int_distribution<std::uint64_t>()(random)};
}

std::string file_header(FileKind kind, const StoreFormat& format) {
  std::string header(magic);
  put_fixed(header, format.version);
  put_fixed(header, kind);
  if (format.version == 1) return header;
  put_fixed(header, format.store_id);
  put_fixed(header, hash(header, 0));
  return header;
}

StoreFormat read_file_header(std::string_view bytes, FileKind kind, std::string_view path) {
  StoreFormat format;
  require_header_size(bytes, format, path);
  Decoder header(bytes, path);
  if (header.take(magic.size()) != magic) throw_damaged(path, "it lacks varve's magic number");
  format.version = header.fixed<std::uint32_t>();
  if (format.version > newest_format_version) {
    throw Error(ErrorCode::newer_format,
                fmt::format("{} has format version {}, and this release of varve reads up to {}",
                            path, format.version, newest_format_version));
  }
  require_header_size(bytes, format, path);
  header.take(sizeof kind);
  if (format.version > 1) format.store_id = header.fixed<std::uint64_t>();
  if (format.version == 0 || !bytes.starts_with(file_header(kind, format)))
    throw_damaged(path, "its header is wrong");
  return format;
}

std::optional<StoreFormat> try_read_file_header(std::string_view bytes, FileKind kind) {
  try {
    return read_file_header(bytes, kind, "a file");
  } catch (const Error&) {
    return std::nullopt;
  }
}

void check_file_header(std::string_view bytes, FileKind kind, const StoreFormat& format,
                       std::string_view path) {
  const StoreFormat found = read_file_header(bytes, kind, path);
  if (found == format) return;
  throw Error(ErrorCode::corrupt,
              fmt::format("{} belongs to another store: it has {}, and the manifest has {}", path,
                          described(found), described(format)));
}

}  // namespace varve::core
