#include "datasets/gdal/module/text_decoder.h"

#include <cpl_string.h>
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <cstdint>

#include "datasets/text/errors.h"

namespace varve::datasets::gdal {
namespace {

constexpr const char* cut_letter_warning =
    "text was cut within a letter by the width of its field, and lost that letter";

bool is_valid_utf8(std::string_view text) {
  return CPLIsUTF8(text.data(), static_cast<int>(text.size())) != 0;
}

bool is_beyond_ascii(char byte) { return (byte & 0x80) != 0; }

/// The text before a last letter that lacks some of its bytes, or else all of it.
std::string_view without_cut_letter(std::string_view text) {
  for (std::size_t back = 1; back <= std::min<std::size_t>(3, text.size()); ++back) {
    const auto length = static_cast<std::size_t>(
        std::countl_one(static_cast<unsigned char>(text[text.size() - back])));
    if (length != 1) return length > back ? text.substr(0, text.size() - back) : text;
  }
  return text;
}

}  // namespace

TextDecoder::TextDecoder(const std::string& encoding) : encoding_(encoding) {
  if (encoding.empty() || EQUAL(encoding.c_str(), "UTF-8") || EQUAL(encoding.c_str(), "UTF8"))
    return;
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (std::bit_cast<std::intptr_t>(converter) == -1) {
    throw_invalid_input(
        fmt::format("this system cannot convert {}; name the code page with `encoding`", encoding));
  }
  converter_.reset(converter);
}

std::string TextDecoder::decode(std::string_view bytes, std::size_t width,
                                std::set<std::string>& warnings) const {
  if (converter_) return convert(bytes, warnings);
  if (bytes.empty() || is_valid_utf8(bytes)) return std::string(bytes);
  // The é of a Windows-1252 "Café" looks like a cut letter too, so there must be more to show it.
  const std::string_view whole = without_cut_letter(bytes);
  const bool is_cut = std::ranges::any_of(whole, is_beyond_ascii) ||
                      (!encoding_.empty() && width > 0 && bytes.size() >= width);
  if (is_cut && is_valid_utf8(whole)) {
    warnings.emplace(cut_letter_warning);
    return std::string(whole);
  }
  warnings.emplace("text was not UTF-8, and was read as Windows-1252 (`encoding` names another)");
  const std::unique_ptr<char, decltype(&VSIFree)> converted(
      CPLRecode(std::string(bytes).c_str(), "CP1252", CPL_ENC_UTF8), VSIFree);
  return converted.get();
}

std::string TextDecoder::convert(std::string_view bytes, std::set<std::string>& warnings) const {
  constexpr std::size_t max_growth = 12;  // A byte of TSCII may stand for four letters.
  constexpr std::string_view replacement = "\ufffd";
  std::string given(bytes);
  std::string text(max_growth * given.size(), '\0');
  char* in = given.data();
  char* out = text.data();
  std::size_t in_left = given.size();
  std::size_t out_left = text.size();
  for (bool has_more = true; has_more; has_more = in_left > 0) {
    const bool has_stopped = iconv(converter_.get(), &in, &in_left, &out, &out_left) == SIZE_MAX;
    const bool is_cut = has_stopped && errno != EILSEQ;
    // Some converters hold a letter back, in case an accent follows.
    iconv(converter_.get(), nullptr, nullptr, &out, &out_left);
    if (is_cut) warnings.emplace(cut_letter_warning);
    if (is_cut || !has_stopped) break;
    warnings.emplace(
        fmt::format("bytes that are not {} became U+FFFD (`encoding` names another)", encoding_));
    out = std::ranges::copy(replacement, out).out;
    out_left -= replacement.size();
    ++in;
    --in_left;
  }
  text.resize(text.size() - out_left);
  return text;
}

std::string as_utf8(const char* text) {
  std::set<std::string> unused;
  return TextDecoder().decode(text, 0, unused);
}

}  // namespace varve::datasets::gdal
