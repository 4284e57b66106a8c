#pragma once

#include <optional>
#include <string>
#include <string_view>

// Takes valid JSON apart without building values. A *token* is a name or a value as it is spelled,
// with the quotes of a string.

namespace varve::spatial {

/// One top-level member of a JSON object. The two parts together are all the text between the brace
/// or comma before the member and the one after it.
struct Member {
  std::string_view prefix;  ///< The name and the colon, with any white space around them.
  std::string_view suffix;  ///< The value, and any white space after it.

  std::string_view name() const {
    const std::size_t start = prefix.starts_with('"') ? 0 : prefix.find('"');
    const std::size_t end = prefix.ends_with("\":") ? prefix.size() - 2 : prefix.rfind('"');
    return start < end ? prefix.substr(start, end + 1 - start) : "\"\"";
  }

  std::string_view value() const {
    std::string_view token = suffix;
    while (!token.empty() && static_cast<unsigned char>(token.back()) <= ' ')
      token.remove_suffix(1);
    return token;
  }
};

/// The text of a JSON object from its opening brace on. `null` may be given too, and has no
/// members.
std::string_view members_in(std::string_view json);

/// Takes the next member off `rest`, which starts as the result of `members_in`. Returns false at
/// the end. Text that is not valid JSON gives members that mean nothing.
bool take_member(std::string_view& rest, Member& member);

/// Takes the token of the next element off `rest`, which starts as the text of a JSON array.
/// Returns false at the end.
bool take_element(std::string_view& rest, std::string_view& token);

/// The text of a string token, with its escapes resolved into `scratch` if it has any. Nothing if
/// it has an unpaired surrogate escape.
std::optional<std::string_view> text_of(std::string_view token, std::string& scratch);

/// Whether a string token has this text.
bool spells(std::string_view token, std::string_view text);

/// The value of a decimal number: an optional sign, digits with an optional point, and an optional
/// exponent. Nothing for any other text, and for a number beyond the range of a double.
std::optional<double> decimal_number(std::string_view text);

}  // namespace varve::spatial
