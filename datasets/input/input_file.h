#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "datasets/input/decompressor.h"

namespace varve::datasets {

using CFile = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

/// A file, a pipe or standard input (`-`), read from its start. Gzip and bzip2 are undone on the
/// way. A folder passes for an empty file.
class InputFile {
 public:
  /// `on_wait` is called for each block, and while a pipe has nothing to give. It may throw.
  explicit InputFile(const std::filesystem::path& path, std::function<void()> on_wait = {});

  /// For messages.
  const std::string& name() const { return name_; }

  bool is_folder() const { return is_folder_; }

  /// Whether it is neither piped nor compressed.
  bool is_plain() const { return !path_.empty() && compression_.empty(); }

  // These four use nothing up, and may be called only before `read`.

  /// The first block.
  std::string_view start() const { return start_; }

  /// A file of the first block alone.
  InputFile head() const;

  /// A second reader of the same bytes. A pipe is first copied to a temporary file.
  InputFile again();

  /// An absolute path that has the same bytes for as long as this object lives. What is piped or
  /// compressed is first copied to a temporary file.
  const std::filesystem::path& plain_path();

  /// The next block; empty at the end.
  std::string read();

  /// Of the file as it is stored.
  std::uint64_t bytes_read() const { return bytes_read_; }

 private:
  InputFile() = default;

  void spool();
  std::string read_stored();
  std::string read_decompressed();
  bool start_next_stream();

  std::string name_;
  std::filesystem::path path_;  // Where it can be opened again; empty for a pipe.
  bool is_folder_ = false;
  bool is_spooled_ = false;
  std::function<void()> on_wait_;
  CFile file_{nullptr, std::fclose};
  std::uint64_t bytes_read_ = 0;
  std::string start_;

  std::string_view compression_;  // Empty if there is none.
  std::string compressed_;
  std::unique_ptr<Decompressor> stream_;
  std::uint64_t bytes_packed_ = 0;
  std::uint64_t bytes_unpacked_ = 0;
};

}  // namespace varve::datasets
