#pragma once

#include <string>
#include <string_view>

// Escapes untrusted text, so that it cannot be interpreted as markup, script or a formula. Every
// function here replaces a byte that is not UTF-8 with U+FFFD.

namespace varve::datasets {

/// For the content of an HTML or SVG element, or an attribute in either kind of quotes.
std::string html_text(std::string_view text);

/// The same JSON value, spelled so that nothing in it can end or comment out a script element.
std::string script_json(std::string_view json);

/// One cell of RFC 4180, in quotes if it needs them. Text that a spreadsheet would run as a formula
/// gets an apostrophe before it; a negative number does not.
std::string csv_cell(std::string_view text);

}  // namespace varve::datasets
