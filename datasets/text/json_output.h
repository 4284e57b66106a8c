#pragma once

#include <string>
#include <string_view>

namespace varve::datasets {

/// Appends `text` as a JSON string. Returns false if it had to replace invalid UTF-8 with U+FFFD.
bool append_json_string(std::string& out, std::string_view text);

/// Appends a comma if needed, and `"name":`, to the unclosed object in `out`. Returns false if
/// `name` is not UTF-8.
bool append_json_key(std::string& out, std::string_view name);

/// Appends JSON without the white space between its tokens. All else stays as it is spelled.
void append_minified(std::string& out, std::string_view json);

}  // namespace varve::datasets
