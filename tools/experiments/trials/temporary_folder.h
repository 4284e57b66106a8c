#pragma once

#include <cstdint>
#include <filesystem>

namespace varve::experiments {

/// A new folder under `TMPDIR`. The destructor removes it with all its contents.
class TemporaryFolder {
 public:
  /// Throws unless the disk has this many bytes free.
  explicit TemporaryFolder(std::uint64_t needed = 0);
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace varve::experiments
