#include "core/io/file_header.h"

#include <fmt/core.h>

#include "core/io/coding.h"
#include "varve/error.h"

namespace varve::core {
namespace {

/// As in PNG, the high bit and the line ending expose a transfer in text mode.
constexpr std::string_view magic = "\x89varve\r\n";

}  // namespace

std::string file_header(FileKind kind) {
  std::string header(magic);
  put_fixed(header, format_version);
  put_fixed(header, kind);
  return header;
}

void check_file_header(std::string_view bytes, FileKind kind, std::string_view path) {
  if (bytes.size() < file_header_size) throw_damaged(path, "it is shorter than its header");
  Decoder header(bytes, path);
  if (header.take(magic.size()) != magic) throw_damaged(path, "it lacks varve's magic number");
  const auto version = header.fixed<std::uint32_t>();
  if (version > format_version) {
    throw Error(ErrorCode::newer_format,
                fmt::format("{} has format version {}, and this release of varve reads up to {}",
                            path, version, format_version));
  }
  if (version == 0 || header.fixed<FileKind>() != kind) throw_damaged(path, "its header is wrong");
}

}  // namespace varve::core
