#include "varve/id.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <ostream>

#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"
#include "spatial/text/errors.h"
#include "spatial/text/json_text.h"

// The top four bits of a head are its class. Each family has three in a row: for numbers too far
// below zero to fit in the other 60 bits, for those that fit, and for those too far above. The last
// class is text. So keys sort as ids do, and every usual number needs no tail.

namespace varve {
namespace {

using spatial::IdFamily;

constexpr int class_shift = 60;
constexpr std::uint64_t below_class = (std::uint64_t{1} << class_shift) - 1;
constexpr std::int64_t small_limit = std::int64_t{1} << (class_shift - 1);
constexpr std::uint64_t classes_per_family = 3;
constexpr std::uint64_t text_class = 15;

/// Text has its first bytes in the head, above four bits that say how many there are.
constexpr std::size_t head_text = 7;
constexpr int length_bits = 4;

constexpr std::array<std::string_view, 5> prefixes = {"", "n", "w", "r", "auto:"};

core::OwnedKey number_key(IdFamily family, std::int64_t number) {
  const std::uint64_t first_class = static_cast<std::uint64_t>(family) * classes_per_family;
  core::OwnedKey key;
  if (number >= -small_limit && number < small_limit) {
    key.head = (first_class + 1) << class_shift | static_cast<std::uint64_t>(number + small_limit);
  } else {
    const auto bits = static_cast<std::uint64_t>(number);
    key.head = (first_class + (number < 0 ? 0 : 2)) << class_shift | bits >> 8;
    key.tail = static_cast<char>(bits);
  }
  return key;
}

core::OwnedKey text_key(std::string_view text) {
  const std::size_t length = std::min(text.size(), head_text);
  std::uint64_t bytes = 0;
  for (std::size_t i = 0; i < head_text; ++i) {
    bytes = bytes << 8 | (i < length ? static_cast<std::uint8_t>(text[i]) : 0U);
  }
  return core::OwnedKey(
      {text_class << class_shift | bytes << length_bits | length, text.substr(length)});
}

std::optional<std::int64_t> canonical_decimal(std::string_view text) {
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  const bool padded = text[text.front() == '-' ? 1 : 0] == '0' && text != "0";
  return padded ? std::nullopt : std::optional(number);
}

core::OwnedKey key_of_text(std::string_view text) {
  for (std::size_t family = 0; family < prefixes.size(); ++family) {
    if (!text.starts_with(prefixes[family])) continue;
    if (const auto number = canonical_decimal(text.substr(prefixes[family].size()))) {
      return number_key(static_cast<IdFamily>(family), *number);
    }
  }
  return text_key(text);
}

}  // namespace

Id spatial::numbered_id(IdFamily family, std::int64_t number) {
  return id_of(number_key(family, number).view());
}

std::optional<std::int64_t> spatial::number_of(const core::Key& key, IdFamily family) {
  const std::uint64_t key_class = key.head >> class_shift;
  if (key_class / classes_per_family != static_cast<std::uint64_t>(family)) return std::nullopt;
  if (key.tail.empty()) return static_cast<std::int64_t>(key.head & below_class) - small_limit;
  return static_cast<std::int64_t>(key.head << 8 | static_cast<std::uint8_t>(key.tail.front()));
}

bool spatial::is_numbered(const core::Key& key) { return key.head >> class_shift != text_class; }

std::string spatial::quoted(const Id& id) { return fmt::format("'{}'", excerpt(id.to_string())); }

Id::Id(std::string_view text) : notation_(Notation::string) {
  core::OwnedKey key = key_of_text(text);
  head_ = key.head;
  tail_ = std::move(key.tail);
}

Id Id::from_integer(std::int64_t number) { return spatial::numbered_id(IdFamily::integer, number); }

Id Id::from_json_number(std::string_view spelling) {
  if (!spatial::is_json_number(spelling)) {
    spatial::throw_invalid_argument(
        fmt::format("'{}' is not a JSON number", spatial::excerpt(spelling)));
  }
  Id id(spelling);
  id.notation_ = Notation::number;
  return id;
}

std::optional<std::int64_t> Id::as_large_integer() const {
  return spatial::number_of({head_, tail_}, IdFamily::integer);
}

std::ostream& operator<<(std::ostream& out, const Id& id) { return out << id.to_string(); }

void spatial::append_id_text(std::string& out, const core::Key& key) {
  const std::size_t family = (key.head >> class_shift) / classes_per_family;
  if (family < prefixes.size()) {
    const fmt::format_int digits(number_of(key, static_cast<IdFamily>(family)).value_or(0));
    for (const char letter : prefixes[family]) out += letter;
    out.append(digits.data(), digits.size());
    return;
  }
  const std::size_t length = std::min<std::size_t>(key.head % (1U << length_bits), head_text);
  for (std::size_t i = 0; i < length; ++i)
    out += static_cast<char>(key.head >> (length_bits + 8 * (head_text - 1 - i)));
  out += key.tail;
}

std::string Id::to_string() const {
  std::string text;
  spatial::append_id_text(text, {head_, tail_});
  return text;
}

}  // namespace varve

std::size_t std::hash<varve::Id>::operator()(const varve::Id& id) const noexcept {
  return varve::core::Key{id.head_, id.tail_}.hash();
}
