#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

struct gzFile_s;

namespace varve::datasets {

/// Throws the error for a malformed input. `place` is a file's name, with a line if there is one.
[[noreturn]] void throw_invalid_input(std::string_view place, std::string_view cause);

/// A file, a pipe or standard input (`-`), read once from its start. Gzip is undone on the way.
class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& path);

  /// For messages.
  const std::string& name() const { return name_; }

  /// Where the file can be opened again; empty for a pipe.
  const std::filesystem::path& regular_path() const { return regular_path_; }

  bool is_gzip() const { return is_gzip_; }

  /// The first block, which is not used up by this. Only before `read`.
  std::string_view start() const { return start_; }

  /// The next block; empty at the end.
  std::string read();

  /// Of the file as it is stored.
  std::uint64_t bytes_read() const;

 private:
  struct Close {
    void operator()(gzFile_s* file) const;
  };

  std::string read_block();

  std::string name_;
  std::filesystem::path regular_path_;
  std::unique_ptr<gzFile_s, Close> file_;
  std::string start_;
  bool is_gzip_ = false;
  std::uint64_t bytes_given_ = 0;
};

}  // namespace varve::datasets
