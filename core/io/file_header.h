#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace varve::core {

/// The format version that new stores get, and the highest that can be read.
inline constexpr std::uint32_t newest_format_version = 2;

inline constexpr std::size_t max_file_header_size = 32;

/// The header fields that all files of one store share. Only an upgrade changes them.
struct StoreFormat {
  std::uint32_t version = 1;
  std::uint64_t store_id = 0;  ///< Random, and shared only with backups. Version 1 has none.

  /// The newest version, with a new id.
  static StoreFormat for_new_store();

  constexpr std::size_t header_size() const { return version == 1 ? 16 : max_file_header_size; }

  friend auto operator<=>(const StoreFormat&, const StoreFormat&) = default;
};

enum class FileKind : std::uint32_t { manifest = 1, log = 2, component = 3 };

/// The bytes that a file starts with: a magic number, the format and the file's kind.
std::string file_header(FileKind kind, const StoreFormat& format);

/// Throws unless `bytes` start with an intact header of this kind, in a version that we can read.
StoreFormat read_file_header(std::string_view bytes, FileKind kind, std::string_view path);

/// Like `read_file_header`, but returns `nullopt` instead of throwing.
std::optional<StoreFormat> try_read_file_header(std::string_view bytes, FileKind kind);

/// Throws unless `bytes` start with the header that the files of this store have.
void check_file_header(std::string_view bytes, FileKind kind, const StoreFormat& format,
                       std::string_view path);

}  // namespace varve::core
