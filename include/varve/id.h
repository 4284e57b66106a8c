#pragma once

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "varve/error.h"

namespace varve {

/// The name of a feature. An id is text: `42` and `"42"` are one id, `"042"` is another.
///
/// Ids sort as integers (by number), then OSM nodes, ways and relations (`n17`, `w17`, `r17`, by
/// number), then fresh ids (`auto:17`, by number), then all other text (by its bytes).
///
/// An ingest gives a fresh id to each feature that has none. A fresh id is never one that the store
/// holds or has held: writing `auto:N` raises the counter past N.
class Id {
 public:
  /// The longest id that a store takes, in bytes of UTF-8.
  static constexpr std::size_t max_size = 4096;

  Id() = default;

  template <std::integral Integer>
    requires(!std::same_as<Integer, bool> && !std::same_as<Integer, char>)
  Id(Integer number)
      : Id(std::in_range<std::int64_t>(number) ? from_integer(static_cast<std::int64_t>(number))
                                               : from_json_number(std::to_string(number))) {}

  Id(std::string_view text);
  Id(const std::string& text) : Id(std::string_view(text)) {}
  Id(const char* text) : Id(std::string_view(text)) {}
  Id(std::nullptr_t) = delete;

  /// Makes an id from a JSON number, such as `1.0` or `1e3`, and keeps its spelling. Throws
  /// `invalid_argument` if the text is not a JSON number.
  static Id from_json_number(std::string_view spelling);

  /// Returns the id as a number if its text is a canonical decimal that fits in 64 signed bits, and
  /// otherwise `nullopt`.
  std::optional<std::int64_t> as_integer() const {
    if (head_ >> number_bits == 1) return static_cast<std::int64_t>(head_ - zero);
    return as_large_integer();
  }

  std::string to_string() const;

  /// Whether JSON output shows this id without quotes. An id from `Feature::id()` remembers how it
  /// was written. `Reader::ids` reads no features, so for its results this is true only of
  /// integers. Comparisons ignore the notation.
  bool is_json_number() const {
    return notation_ == Notation::usual ? as_integer().has_value() : notation_ == Notation::number;
  }

  friend std::ostream& operator<<(std::ostream& out, const Id& id);

  friend bool operator==(const Id& a, const Id& b) {
    return a.head_ == b.head_ && a.tail_ == b.tail_;
  }
  friend std::strong_ordering operator<=>(const Id& a, const Id& b) {
    return a.head_ != b.head_ ? a.head_ <=> b.head_ : a.tail_ <=> b.tail_;
  }

 private:
  friend struct detail::Access;
  friend struct std::hash<Id>;

  enum class Notation : std::uint8_t { usual, number, string };

  static constexpr int number_bits = 60;
  static constexpr std::uint64_t zero = std::uint64_t{3} << (number_bits - 1);

  static Id from_integer(std::int64_t number);
  std::optional<std::int64_t> as_large_integer() const;

  // The id as a key of the store: see "Keys" in docs/format.md.
  std::uint64_t head_ = zero;
  std::string tail_;
  Notation notation_ = Notation::usual;
};

}  // namespace varve

template <>
struct std::hash<varve::Id> {
  std::size_t operator()(const varve::Id& id) const noexcept;
};
