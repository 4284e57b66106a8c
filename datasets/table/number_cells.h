#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// Numbers as people and spreadsheets write them. `mark` is the decimal mark: a point or a comma.

namespace varve::datasets {

enum class NumberSpelling : std::uint8_t {
  none,
  plain,    ///< As JSON has it, but for the mark.
  grouped,  ///< With separators of thousands: `1,234.5`, `1.234,5`, `1'234`, `12,34,567`.
  spaced,   ///< A whole number grouped by ordinary spaces, as telephone numbers are too.
};

NumberSpelling spelling_of_number(std::string_view text, char mark);

/// Appends as JSON a number whose spelling is not `none`.
void append_number(std::string& json, std::string_view text, char mark);

/// Whether it is one of the words that R, pandas, spreadsheets and databases write for no value.
bool means_no_value(std::string_view text);

/// The digits before the point of a whole number that was saved as a float, such as `17.0`.
std::optional<std::string_view> whole_part_of_float(std::string_view text);

/// Whether text from a format without types is surely meant as a number. `01067` and `1E5` are not.
bool is_plainly_a_number(std::string_view text);

}  // namespace varve::datasets
