#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace varve::datasets::output {

/// Resolves an output path to a file that can be replaced, or to a stream.
struct Destination {
  /// Throws if the path is a folder, or a file that may not be written.
  explicit Destination(const std::filesystem::path& path);

  /// Throws the error of a write that failed.
  [[noreturn]] void fail(int error_number) const;
  [[noreturn]] void fail(std::string_view cause) const;

  std::string name;            ///< For messages.
  std::filesystem::path file;  ///< The path after following symlinks. It need not exist.

  /// Set if the path names an open descriptor, as `/dev/stdout` does.
  std::optional<int> descriptor;

  bool is_stream = false;  ///< A descriptor, pipe or device: writable, but not replaceable.
};

}  // namespace varve::datasets::output
