#include "datasets/table/number_cells.h"

#include <algorithm>
#include <array>

#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

std::size_t take_digits(std::string_view& text) {
  const std::size_t count = std::min(text.find_first_not_of(decimal_digits), text.size());
  text.remove_prefix(count);
  return count;
}

NumberSpelling grouping_of(std::string_view text, char mark) {
  // After the apostrophes come a no-break space, a narrow one and a thin one.
  constexpr auto separators =
      std::to_array<std::string_view>({",", ".", " ", "'", "\u2019", "\u00a0", "\u202f", "\u2009"});
  if (text.starts_with('-')) text.remove_prefix(1);
  if (text.starts_with('0')) return NumberSpelling::none;
  const std::size_t first = take_digits(text);
  const auto* const separator =
      std::ranges::find_if(separators, [&](std::string_view one) { return text.starts_with(one); });
  if (first == 0 || first > 3 || separator == separators.end() || text.front() == mark)
    return NumberSpelling::none;
  std::size_t group = 3;
  while (text.starts_with(*separator) && (group == 3 || (group == 2 && *separator == ","))) {
    text.remove_prefix(separator->size());
    group = take_digits(text);
  }
  if (group != 3) return NumberSpelling::none;
  if (text.empty()) return *separator == " " ? NumberSpelling::spaced : NumberSpelling::grouped;
  const bool has_fraction = text.size() > 1 && text.front() == mark &&
                            text.find_first_not_of(decimal_digits, 1) == std::string_view::npos;
  return has_fraction ? NumberSpelling::grouped : NumberSpelling::none;
}

}  // namespace

NumberSpelling spelling_of_number(std::string_view text, char mark) {
  if (text.empty() || (text.front() != '-' && (text.front() < '0' || text.front() > '9')))
    return NumberSpelling::none;
  if (mark == '.' && spatial::is_json_number(text)) return NumberSpelling::plain;
  if (mark == ',' && text.find('.') == std::string_view::npos) {
    std::string with_point(text);
    std::ranges::replace(with_point, ',', '.');
    if (spatial::is_json_number(with_point)) return NumberSpelling::plain;
  }
  return grouping_of(text, mark);
}

void append_number(std::string& json, std::string_view text, char mark) {
  for (const char c : text) {
    if (c == mark) json += '.';
    if ((c >= '0' && c <= '9') || c == '-' || c == '+' || c == 'e' || c == 'E') json += c;
  }
}

bool means_no_value(std::string_view text) {
  constexpr auto words = std::to_array<std::string_view>(
      {"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NAN", "NULL", "null", "None", "\\N"});
  return text.size() <= 4 && std::ranges::find(words, text) != words.end();
}

std::optional<std::string_view> whole_part_of_float(std::string_view text) {
  const std::size_t point = text.find_first_of(".,");
  const std::string_view whole = text.substr(0, point);
  const bool is_whole = point < text.size() - 1 && !text.empty() &&
                        text.find_first_not_of('0', point + 1) == std::string_view::npos &&
                        whole.find_first_of("eE") == std::string_view::npos &&
                        spatial::is_json_number(whole);
  return is_whole ? std::optional(whole) : std::nullopt;
}

bool is_plainly_a_number(std::string_view text) {
  return spatial::is_json_number(text) && (text.find_first_of("eE") == std::string_view::npos ||
                                           text.find_first_of(".+-", 1) != std::string_view::npos);
}

}  // namespace varve::datasets
