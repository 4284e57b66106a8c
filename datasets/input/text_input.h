#pragma once

#include <iconv.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "datasets/input/input_file.h"

namespace varve::datasets {

/// Reads a text file as UTF-8, with no byte-order mark.
///
/// UTF-16 and UTF-32 are detected by their byte-order marks, or by the zero bytes around the first
/// character. If the first non-ASCII bytes are mostly invalid UTF-8, the file is read as
/// Windows-1252. A file that mixes UTF-8 and Windows-1252 is passed on unchanged, so that its
/// parser can reject it with a line number.
class TextInput {
 public:
  /// `declared` is the iconv name of the file's encoding, or empty to detect the encoding.
  explicit TextInput(InputFile file, const std::string& declared = {});

  const InputFile& file() const { return file_; }

  /// Returns the next block, which never splits a character; empty at the end.
  std::string read();

  /// If an encoding had to be guessed, the warning that says so.
  std::vector<std::string> warnings() const;

 private:
  struct Close {
    void operator()(iconv_t converter) const { iconv_close(converter); }
  };

  void convert_from(const std::string& encoding);
  void choose_encoding(bool is_last);
  std::string take_converted(bool is_last);
  std::string take_utf8(bool is_last);

  InputFile file_;
  std::string pending_;
  std::string encoding_;  // The source encoding of `converter_`; UTF-8 needs no converter.
  std::unique_ptr<std::remove_pointer_t<iconv_t>, Close> converter_;
  bool only_ascii_so_far_ = true;
  bool guessed_ = false;
  std::uint64_t offset_ = 0;  // The offset of `pending_` in the file.
};

/// Returns the first character after any byte-order mark and white space, or nothing if there is
/// none. It is right for an ASCII character in any of the encodings above.
std::optional<char> first_character(std::string_view start);

/// Whether the first line contains a zero byte that UTF-16 or UTF-32 does not account for.
bool is_binary(std::string_view start);

}  // namespace varve::datasets
