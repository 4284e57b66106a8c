#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>

namespace varve::datasets {

using CFile = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// Creates an unlinked file under `TMPDIR`, which disappears when closed, however the process ends.
/// Returns null, and sets `errno`, if it cannot.
CFile open_nameless();

/// A new folder under `TMPDIR`, for a store. The destructor removes it with all its contents.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::filesystem::path& path() const { return path_; }

 protected:
  [[noreturn]] static void refuse(const std::string& cause);

 private:
  std::filesystem::path path_;
};

}  // namespace varve::datasets
