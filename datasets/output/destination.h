#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace varve::datasets::output {

/// Where the bytes go that are written to a path.
struct Destination {
  /// Throws if that is a folder, or a file that may not be written.
  explicit Destination(const std::filesystem::path& path);

  /// Throws the error of a write that failed.
  [[noreturn]] void fail(int error_number) const;
  [[noreturn]] void fail(std::string_view cause) const;

  std::string name;               ///< For messages.
  std::filesystem::path file;     ///< At the end of any links. It need not exist.
  std::optional<int> descriptor;  ///< If the path means one that is open, as `/dev/stdout` does.
  bool is_stream = false;         ///< Whether it can be written to, but not replaced.
};

}  // namespace varve::datasets::output
