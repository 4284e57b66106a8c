#pragma once

#include <filesystem>

#include "core/io/folder.h"

namespace varve::spatial {

/// Returns the store folder at `path` on the real file system. The path is made absolute, so that
/// it stays right in error messages after the process changes directory.
inline core::Folder folder_at(const std::filesystem::path& path) {
  std::error_code failed;
  const std::filesystem::path fixed = std::filesystem::absolute(path, failed);
  const std::filesystem::path& chosen = failed ? path : fixed;
  return {core::posix_file_system(chosen), chosen};
}

}  // namespace varve::spatial
