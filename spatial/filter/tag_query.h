#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace varve::spatial {

/// Sixteen bits of a hash of a value's text. Texts that are the same decimal number have the same
/// fingerprint, however they are spelled. Part of the file format.
std::uint16_t fingerprint_of_text(std::string_view text);

std::uint16_t fingerprint_of_number(double number);

/// The fingerprint of a string token's text, or of any other token as it is spelled.
std::uint16_t fingerprint_of_token(std::string_view token);

/// The part of a filter that postings can answer: a test on one key, or a combination of queries.
struct TagQuery {
  enum class Kind : std::uint8_t { test, all, any };

  Kind kind = Kind::test;
  std::vector<TagQuery> operands = {};  ///< At least one, unless this is a test.

  // A test passes the features whose member `key` is not null and has a value that `holds`.
  std::string key = {};

  /// If set, every value that holds has one of these fingerprints. Ascending, without duplicates.
  std::optional<std::vector<std::uint16_t>> fingerprints = std::nullopt;

  /// Takes a value token. If this is empty, every value holds.
  std::function<bool(std::string_view)> holds = nullptr;
};

}  // namespace varve::spatial
