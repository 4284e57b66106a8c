#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "datasets/input/text_input.h"

namespace varve::datasets {

/// Cuts JSON values out of a text of any length, by matching quotes and brackets alone. It does not
/// validate the values; that is left to a parser.
class JsonStream {
 public:
  /// The longest value, and so the longest feature.
  static constexpr std::size_t max_value_size = std::size_t{1} << 30;

  explicit JsonStream(TextInput input) : input_(std::move(input)) {}

  const TextInput& input() const { return input_; }
  std::uint64_t line() const { return line_; }

  /// Skips white space, and returns the next character without consuming it; nothing at the end.
  std::optional<char> peek();

  bool take(char wanted);

  /// Takes `wanted`, or throws saying that it expected `what`.
  void expect(char wanted, std::string_view what);

  /// Consumes a member's name and its colon. Returns the text between the quotes, not unescaped.
  std::string take_name();

  /// Takes the next value and appends its text.
  void take_value(std::string& out);

  /// Takes what is left of the line, whatever it is, and appends it.
  void take_line(std::string& out);

  /// Throws, saying that `what` was expected here.
  [[noreturn]] void fail_expecting(std::string_view what);

  /// Throws, saying that the feature which starts on this line is past `max_value_size`.
  [[noreturn]] void fail_too_long(std::uint64_t line) const;

  /// Throws an error that names the file and the line.
  [[noreturn]] void fail(std::uint64_t line, std::string_view cause) const;

 private:
  bool refill();
  [[noreturn]] void fail_unfinished(std::string_view value, std::uint64_t first_line) const;

  TextInput input_;
  std::string block_;
  std::size_t at_ = 0;
  std::uint64_t line_ = 1;
};

}  // namespace varve::datasets
