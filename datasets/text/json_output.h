#pragma once

#include <string>
#include <string_view>

namespace varve::datasets {

/// Appends text in quotes. A byte that is not UTF-8 becomes U+FFFD, and makes the result false.
bool append_json_string(std::string& out, std::string_view text);

/// Starts a member of the object that `out` is the unfinished text of.
bool append_json_key(std::string& out, std::string_view name);

/// Appends JSON without the white space between its tokens. All else stays as it is spelled.
void append_minified(std::string& out, std::string_view json);

}  // namespace varve::datasets
