#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "datasets/input/decompressor.h"
#include "datasets/input/temporary.h"

// Input is read in layers. `InputFile` yields blocks of bytes, through a `Decompressor` if needed.
// `TextInput` converts the blocks to UTF-8, and `JsonStream` cuts JSON values out of that text.
// format_detection.h looks at the first block to tell which reader a file needs.

namespace varve::datasets {

/// Reads a file, a pipe or standard input (`-`) from its start, decompressing gzip and bzip2. A
/// folder reads as an empty file.
class InputFile {
 public:
  /// `on_wait` is called before each block, and repeatedly while a pipe is empty. It may throw to
  /// cancel.
  explicit InputFile(const std::filesystem::path& path, std::function<void()> on_wait = {});

  /// Gets the bytes of a member of an archive, a block at a time.
  using Sink = std::function<void(std::string_view)>;

  /// Copies what `unpack` gives to a temporary file, and opens that. This file is the archive.
  InputFile unpacked(const std::string& member, const std::function<void(const Sink&)>& unpack);

  /// For messages.
  const std::string& name() const { return name_; }

  bool is_folder() const { return is_folder_; }

  bool is_from_archive() const { return is_from_archive_; }

  /// Whether it is neither piped nor compressed.
  bool is_plain() const { return !path_.empty() && compression_.empty(); }

  // The next four functions consume no input, and may be called only before `read`.

  /// The first block.
  std::string_view start() const { return start_; }

  /// An `InputFile` that contains only the first block.
  InputFile head() const;

  /// A second reader of the same bytes. A pipe is first copied to a temporary file.
  InputFile again();

  /// Returns the absolute path of an uncompressed file with the same content, valid while this
  /// object lives. Piped or compressed input is first copied to a temporary file.
  const std::filesystem::path& plain_path();

  /// Has `read` show each block to `observer` too.
  void observe(Sink observer) { observer_ = std::move(observer); }

  /// The next block; empty at the end.
  std::string read();

  /// The bytes read so far, before decompression.
  std::uint64_t bytes_read() const { return bytes_read_; }

 private:
  InputFile() = default;

  void spool();
  void read_copy_of(const std::function<void(const Sink&)>& source);
  void check_expansion(std::string_view kind) const;
  std::string read_stored();
  std::string read_decompressed();
  bool start_next_stream();

  std::string name_;
  std::filesystem::path path_;  // Where it can be opened again; empty for a pipe.
  bool is_folder_ = false;
  bool is_from_archive_ = false;
  bool is_spooled_ = false;
  std::function<void()> on_wait_;
  Sink observer_;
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
