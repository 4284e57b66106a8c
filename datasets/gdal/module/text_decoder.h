#pragma once

#include <iconv.h>

#include <cstddef>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <type_traits>

namespace varve::datasets::gdal {

/// Turns the names and values of fields into UTF-8. GDAL's own conversion drops the last letter in
/// some code pages, and passes bytes through if a file declares no encoding.
class TextDecoder {
 public:
  /// `encoding` is iconv's name, or empty if it is not known. Throws if it cannot be converted.
  explicit TextDecoder(const std::string& encoding = {});

  /// A field `width` bytes wide may have cut its last letter, which is then dropped. Zero stands
  /// for no limit. Text of no other known encoding that is not UTF-8 is read as Windows-1252.
  std::string decode(std::string_view bytes, std::size_t width,
                     std::set<std::string>& warnings) const;

 private:
  struct Close {
    void operator()(iconv_t converter) const { iconv_close(converter); }
  };

  std::string convert(std::string_view bytes, std::set<std::string>& warnings) const;

  std::string encoding_;
  std::unique_ptr<std::remove_pointer_t<iconv_t>, Close> converter_;  // Null for UTF-8.
};

/// Decodes text of no known encoding, without a warning.
std::string as_utf8(const char* text);

}  // namespace varve::datasets::gdal
