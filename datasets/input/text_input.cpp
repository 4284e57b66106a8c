#include "datasets/input/text_input.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <utility>

#include "datasets/text/errors.h"
#include "spatial/text/json_text.h"
#include "varve/error.h"

namespace varve::datasets {
namespace {

using namespace std::string_view_literals;

struct Unicode {
  const char* name;
  std::string_view mark;
  std::string_view zeros;  ///< Which bytes of an ASCII character are zero.
};

/// UTF-32 comes first, since its marks and patterns may start with those of UTF-16.
constexpr std::array<Unicode, 5> unicode_forms = {{{"UTF-32LE", "\xff\xfe\0\0"sv, "x000"},
                                                   {"UTF-32BE", "\0\0\xfe\xff"sv, "000x"},
                                                   {"UTF-16LE", "\xff\xfe", "x0"},
                                                   {"UTF-16BE", "\xfe\xff", "0x"},
                                                   {nullptr, "\xef\xbb\xbf", "x"}}};

const Unicode& form_of(std::string_view start) {
  for (const Unicode& form : unicode_forms) {
    if (start.starts_with(form.mark)) return form;
  }
  for (const Unicode& form : unicode_forms) {
    const auto same = [](char pattern, char byte) { return (pattern == '0') == (byte == '\0'); };
    if (std::ranges::equal(form.zeros, start.substr(0, form.zeros.size()), same)) return form;
  }
  return unicode_forms.back();
}

std::size_t mark_length(std::string_view start) {
  const std::string_view mark = form_of(start).mark;
  return start.starts_with(mark) ? mark.size() : 0;
}

/// How many bytes at the end belong to a UTF-8 character that goes on in the next block.
std::size_t unfinished(std::string_view text) {
  for (std::size_t back = 1; back <= std::min<std::size_t>(3, text.size()); ++back) {
    const auto length = static_cast<std::size_t>(
        std::countl_one(static_cast<unsigned char>(text[text.size() - back])));
    if (length != 1) return length > back ? back : 0;
  }
  return 0;
}

/// Whether invalid bytes outnumber valid multi-byte characters. Text in a code page is seldom valid
/// UTF-8 by chance.
bool is_mostly_not_utf8(std::string_view text) {
  if (spatial::is_utf8(text)) return false;
  std::size_t valid = 0;
  std::size_t invalid = 0;
  while (!text.empty()) {
    const std::size_t length = spatial::utf8_length(text);
    valid += length > 1 ? 1 : 0;
    invalid += length == 0 ? 1 : 0;
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return invalid > valid;
}

}  // namespace

std::optional<char> first_character(std::string_view start) {
  const std::size_t at = start.find_first_not_of(" \t\r\n\0"sv, mark_length(start));
  return at == std::string_view::npos ? std::nullopt : std::optional(start[at]);
}

bool is_binary(std::string_view start) {
  const std::string_view first_line = start.substr(0, start.find_first_of("\r\n"));
  const std::string zero(form_of(start).zeros.size(), '\0');
  for (std::size_t at = 0; at < first_line.size(); at += zero.size()) {
    if (first_line.substr(at).starts_with(zero)) return true;
  }
  return false;
}

TextInput::TextInput(InputFile file, const std::string& declared)
    : file_(std::move(file)), pending_(file_.read()), offset_(mark_length(pending_)) {
  if (const char* const encoding = form_of(pending_).name) {
    convert_from(encoding);
  } else if (!declared.empty() && offset_ == 0) {
    // A byte-order mark overrides the declared encoding.
    convert_from(declared);
  }
  if (offset_ > 0) only_ascii_so_far_ = false;
  pending_.erase(0, offset_);
}

void TextInput::convert_from(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (std::bit_cast<std::intptr_t>(converter) == -1) {
    throw_invalid_input(
        file_.name(),
        fmt::format("this system cannot convert {}; save the file as UTF-8", encoding));
  }
  converter_.reset(converter);
  encoding_ = encoding;
}

std::string TextInput::read() {
  for (;;) {
    const std::string block = file_.read();
    const bool is_last = block.empty();
    pending_ += block;
    if (!converter_ && only_ascii_so_far_) choose_encoding(is_last);
    const std::size_t before = pending_.size();
    std::string text = converter_ ? take_converted(is_last) : take_utf8(is_last);
    offset_ += before - pending_.size();
    if (!text.empty()) return text;
    if (is_last && !pending_.empty())
      throw_invalid_input(file_.name(), "the file ends within a character");
    if (is_last) return {};
  }
}

void TextInput::choose_encoding(bool is_last) {
  const std::string_view text(pending_.data(),
                              pending_.size() - (is_last ? 0 : unfinished(pending_)));
  unsigned char all_bits = 0;
  for (const char byte : text) all_bits |= static_cast<unsigned char>(byte);
  if (all_bits < 0x80) return;
  only_ascii_so_far_ = false;
  guessed_ = is_mostly_not_utf8(text);
  if (guessed_) convert_from("WINDOWS-1252");
}

std::string TextInput::take_utf8(bool is_last) {
  const std::size_t size = pending_.size() - (is_last ? 0 : unfinished(pending_));
  std::string text = std::exchange(pending_, pending_.substr(size));
  text.resize(size);
  return text;
}

std::string TextInput::take_converted(bool is_last) {
  constexpr std::size_t max_growth = 4;
  std::string text(max_growth * (pending_.size() + 2), '\0');
  char* in = pending_.data();
  char* out = text.data();
  std::size_t in_left = pending_.size();
  std::size_t out_left = text.size();
  const bool stopped = iconv(converter_.get(), &in, &in_left, &out, &out_left) == SIZE_MAX;
  const std::size_t used = pending_.size() - in_left;
  if (stopped && errno == EILSEQ) {
    throw_invalid_input(
        file_.name(),
        fmt::format("byte {} is {} {}; name the file's encoding with `encoding`", offset_ + used,
                    guessed_ ? "neither UTF-8 nor" : "not", encoding_));
  }
  // Some converters hold a letter back, in case an accent follows.
  if (is_last) iconv(converter_.get(), nullptr, nullptr, &out, &out_left);
  pending_.erase(0, used);
  text.resize(text.size() - out_left);
  return text;
}

std::vector<std::string> TextInput::warnings() const {
  if (!guessed_) return {};
  return {"it is not UTF-8, and was read as Windows-1252 (`encoding` names another)"};
}

}  // namespace varve::datasets
