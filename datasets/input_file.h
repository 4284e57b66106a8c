#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "datasets/decompressor.h"

namespace varve::datasets {

using CFile = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// A file, a pipe or standard input (`-`), read once from its start. Gzip and bzip2 are undone on
/// the way.
class InputFile {
 public:
  /// `on_wait` is called now and then while a pipe has nothing to give, and may throw.
  explicit InputFile(const std::filesystem::path& path, std::function<void()> on_wait = {});

  /// For messages.
  const std::string& name() const { return name_; }

  /// Where the same bytes can be read again; empty for a pipe or a compressed file.
  const std::filesystem::path& plain_path() const { return plain_path_; }

  /// The first block, which is not used up by this. Only before `read`.
  std::string_view start() const { return start_; }

  /// The next block; empty at the end.
  std::string read();

  /// Of the file as it is stored.
  std::uint64_t bytes_read() const { return bytes_read_; }

 private:
  std::string read_stored();
  std::string read_decompressed();
  bool start_next_stream();

  std::string name_;
  std::filesystem::path plain_path_;
  std::function<void()> on_wait_;
  CFile file_;
  std::uint64_t bytes_read_ = 0;
  std::string start_;

  std::string_view compression_;  // Empty if there is none.
  std::string compressed_;
  std::unique_ptr<Decompressor> stream_;
};

}  // namespace varve::datasets
