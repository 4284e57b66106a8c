#include "datasets/input/json_stream.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "datasets/text/errors.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

/// Finds the end of one JSON value, which may span several blocks.
class ValueEnd {
 public:
  explicit ValueEnd(char first) : is_word_(first != '"' && first != '{' && first != '[') {}

  bool found() const { return found_; }

  /// How much of `text` belongs to the value.
  std::size_t scan(std::string_view text) {
    if (is_word_) {
      const std::size_t end = text.find_first_of(",]} \t\r\n");
      found_ = end != std::string_view::npos;
      return std::min(end, text.size());
    }
    std::size_t at = 0;
    while (at < text.size() && !found_) {
      if (escaped_) {
        escaped_ = false;
      } else {
        while (at < text.size() && !matters[static_cast<unsigned char>(text[at])]) ++at;
        if (at == text.size()) break;
        see(text[at]);
      }
      ++at;
    }
    return at;
  }

 private:
  static constexpr auto matters = [] {
    std::array<bool, 256> table{};
    for (const char c : std::string_view("\"\\{}[]\n")) table[static_cast<unsigned char>(c)] = true;
    return table;
  }();

  void see(char c) {
    if (c == '"') {
      in_string_ = !in_string_;
    } else if (in_string_) {
      escaped_ = c == '\\';
      if (c == '\n') return give_up();
    } else if (c == '{' || c == '[') {
      ++depth_;
    } else if (c == '}' || c == ']') {
      --depth_;
    }
    found_ = depth_ == 0 && !in_string_;
  }

  /// Ends the value at a string that lacks its closing quote, for the parser to report. Scanning on
  /// would never find the end.
  void give_up() { found_ = true; }

  bool is_word_;
  bool in_string_ = false;
  bool escaped_ = false;
  bool found_ = false;
  std::uint64_t depth_ = 0;
};

std::uint64_t count_lines(std::string_view text) {
  return static_cast<std::uint64_t>(std::ranges::count(text, '\n'));
}

}  // namespace

bool JsonStream::refill() {
  block_ = input_.read();
  at_ = 0;
  return !block_.empty();
}

std::optional<char> JsonStream::peek() {
  for (; at_ < block_.size() || refill(); ++at_) {
    const char c = block_[at_];
    if (c == '\n') ++line_;
    if (c != ' ' && c != '\n' && c != '\r' && c != '\t') return c;
  }
  return std::nullopt;
}

bool JsonStream::take(char wanted) {
  if (peek() != wanted) return false;
  ++at_;
  return true;
}

void JsonStream::expect(char wanted, std::string_view what) {
  if (!take(wanted)) fail_expecting(what);
}

std::string JsonStream::take_name() {
  if (peek() != '"') fail_expecting("a name in double quotes");
  std::string name;
  take_value(name);
  if (!name.ends_with('"')) fail(line_ - 1, "expected a closing quote");
  expect(':', "':'");
  return name.substr(1, name.size() - 2);
}

void JsonStream::take_value(std::string& out) {
  const std::optional<char> first = peek();
  if (!first || first == ',' || first == ']' || first == '}') fail_expecting("a JSON value");
  const std::size_t start = out.size();
  const std::uint64_t first_line = line_;
  for (ValueEnd end(*first); !end.found();) {
    if ((at_ == block_.size() && !refill()) || out.size() - start > max_value_size) {
      fail_unfinished(std::string_view(out).substr(start), first_line);
    }
    const std::string_view rest = std::string_view(block_).substr(at_);
    const std::string_view piece = rest.substr(0, end.scan(rest));
    out += piece;
    at_ += piece.size();
    line_ += count_lines(piece);
  }
}

void JsonStream::take_line(std::string& out) {
  const std::size_t start = out.size();
  for (bool has_more = true; has_more; has_more = at_ == block_.size() && refill()) {
    const std::size_t end = std::min(block_.find('\n', at_), block_.size());
    out.append(block_, at_, end - at_);
    at_ = end;
    if (out.size() - start > max_value_size) fail_too_long(line_);
  }
}

void JsonStream::fail_unfinished(std::string_view value, std::uint64_t first_line) const {
  // A missing bracket makes a value swallow the rest of the file. Validating the value finds the
  // line.
  const std::optional<spatial::JsonFault> fault = spatial::find_json_fault(value);
  const auto is_in_last_word = [&](std::size_t offset) {
    return value.find_first_of(",]}", offset) == std::string_view::npos;
  };
  if (fault && !is_in_last_word(fault->offset)) {
    fail(first_line + count_lines(value.substr(0, fault->offset)), fault->cause);
  }
  if (value.size() > max_value_size) fail_too_long(first_line);
  fail(line_, fmt::format("the file is cut short: it ends within the value that starts on line {}",
                          first_line));
}

void JsonStream::fail_too_long(std::uint64_t line) const {
  throw_limit_exceeded(fmt::format("{}:{}", input_.file().name(), line),
                       "a feature is longer than the limit of 1 GiB");
}

void JsonStream::fail_expecting(std::string_view what) {
  if (!peek()) fail(line_, fmt::format("the file is cut short: expected {}", what));
  const std::string_view rest = std::string_view(block_).substr(at_);
  fail(line_, fmt::format("expected {}, but found '{}'", what,
                          spatial::excerpt(rest.substr(0, rest.find_first_of("\r\n")))));
}

void JsonStream::fail(std::uint64_t line, std::string_view cause) const {
  throw_invalid_input(fmt::format("{}:{}", input_.file().name(), line), cause);
}

}  // namespace varve::datasets
