#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace varve::core {

inline constexpr std::uint32_t format_version = 1;
inline constexpr std::size_t file_header_size = 16;

enum class FileKind : std::uint32_t { manifest = 1, log = 2, component = 3 };

/// The bytes that every file starts with: a magic number, the format version and the file's kind.
std::string file_header(FileKind kind);

/// Throws unless `bytes` start with a header of this kind, in a version that we can read.
void check_file_header(std::string_view bytes, FileKind kind, std::string_view path);

}  // namespace varve::core
