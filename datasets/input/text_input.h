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

/// A text file as UTF-8, with no byte-order mark.
///
/// UTF-16 and UTF-32 are told from their marks, or from the zeros around the first character. A
/// file whose first bytes beyond ASCII are mostly not UTF-8 is taken as Windows-1252. One that
/// mixes the two is passed on as it is, for its parser to refuse with the place.
class TextInput {
 public:
  /// `declared` is iconv's name for an encoding that the file is known to have.
  explicit TextInput(InputFile file, const std::string& declared = {});

  const InputFile& file() const { return file_; }

  /// The next block, which ends between characters; empty at the end.
  std::string read();

  /// If an encoding had to be guessed, the warning that says so.
  std::vector<std::string> warnings() const;

 private:
  struct Close {
    void operator()(iconv_t converter) const { iconv_close(converter); }
  };

  void convert_from(const std::string& encoding);
  void choose_encoding(bool is_last);
  std::string take_converted();
  std::string take_utf8(bool is_last);

  InputFile file_;
  std::string pending_;
  std::string encoding_;  // Of the converter, which UTF-8 has no need of.
  std::unique_ptr<std::remove_pointer_t<iconv_t>, Close> converter_;
  bool only_ascii_so_far_ = true;
  bool guessed_ = false;
  std::uint64_t offset_ = 0;  // Of `pending_`.
};

/// The first character of a text file that is not white space, if it is ASCII, in any of the
/// encodings above.
std::optional<char> first_character(std::string_view start);

/// Whether the first line of a file has a zero byte that none of those encodings explains.
bool is_binary(std::string_view start);

}  // namespace varve::datasets
