#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

namespace varve::cli {

/// A file that takes the place of an older one only once it is whole. A device or a pipe is written
/// to as it is. Failures throw, and name the file.
class OutputFile {
 public:
  /// Fails at once if the file could not be made, so make it before any long work.
  explicit OutputFile(std::filesystem::path path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  /// Leaves no trace, unless `commit` has returned.
  ~OutputFile();

  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::filesystem::path target_;  // What `path_` links to.
  std::filesystem::path draft_;   // Empty if there is none.
  std::FILE* file_ = nullptr;
};

}  // namespace varve::cli
