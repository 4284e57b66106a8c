#include "datasets/text/escaping.h"

#include <algorithm>
#include <initializer_list>

#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

constexpr std::string_view replacement_character = "\xef\xbf\xbd";

struct Substitution {
  std::string_view character;
  std::string_view spelling;
};

std::string substituted(std::string_view text, std::initializer_list<Substitution> substitutions) {
  std::string out;
  out.reserve(text.size());
  while (!text.empty()) {
    const std::string_view character = text.substr(0, spatial::utf8_length(text));
    const auto* const found = std::ranges::find(substitutions, character, &Substitution::character);
    if (found != substitutions.end()) {
      out += found->spelling;
    } else {
      out += character.empty() ? replacement_character : character;
    }
    text.remove_prefix(std::max<std::size_t>(character.size(), 1));
  }
  return out;
}

/// Spreadsheets skip blanks before the sign that starts a formula.
bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  return first != std::string_view::npos &&
         std::string_view("=+-@").find(text[first]) != std::string_view::npos &&
         !spatial::is_json_number(text);
}

}  // namespace

std::string html_text(std::string_view text) {
  return substituted(text, {{"&", "&amp;"},
                            {"<", "&lt;"},
                            {">", "&gt;"},
                            {"\"", "&quot;"},
                            {"'", "&#39;"},
                            {std::string_view("\0", 1), replacement_character}});
}

std::string script_json(std::string_view json) {
  // These characters occur in JSON only inside strings, where an escape is equivalent.
  return substituted(json, {{"<", "\\u003c"},
                            {">", "\\u003e"},
                            {"&", "\\u0026"},
                            {"\u2028", "\\u2028"},
                            {"\u2029", "\\u2029"}});
}

std::string csv_cell(std::string_view text) {
  const std::string cell =
      (looks_like_formula(text) ? "'" : "") + substituted(text, {{"\"", "\"\""}});
  // Semicolons and tabs are quoted too, since a spreadsheet may split cells at them.
  return text.find_first_of("\",;\t\r\n") == std::string_view::npos ? cell : '"' + cell + '"';
}

}  // namespace varve::datasets
