#include "datasets/text/json_output.h"

#include <fmt/core.h>
#include <simdjson.h>

#include <algorithm>

#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

bool is_plain(char c) { return static_cast<signed char>(c) >= ' ' && c != '"' && c != '\\'; }

std::string escaped(char c) {
  if (c == '"' || c == '\\') return {'\\', c};
  if (c == '\n') return "\\n";
  if (c == '\r') return "\\r";
  if (c == '\t') return "\\t";
  return fmt::format("\\u{:04x}", static_cast<int>(c));
}

}  // namespace

bool append_json_string(std::string& out, std::string_view text) {
  bool is_utf8 = true;
  out += '"';
  while (!text.empty()) {
    const auto plain =
        static_cast<std::size_t>(std::ranges::find_if_not(text, is_plain) - text.begin());
    const std::size_t length = plain > 0 ? plain : spatial::utf8_length(text);
    if (length == 0) {
      out += "\xef\xbf\xbd";
      is_utf8 = false;
    } else if (plain == 0 && length == 1) {
      out += escaped(text.front());
    } else {
      out += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  out += '"';
  return is_utf8;
}

bool append_json_key(std::string& out, std::string_view name) {
  if (out.back() != '{') out += ',';
  const bool is_utf8 = append_json_string(out, name);
  out += ':';
  return is_utf8;
}

void append_minified(std::string& out, std::string_view json) {
  const std::size_t start = out.size();
  out.resize(start + json.size() + simdjson::SIMDJSON_PADDING);
  std::size_t size = 0;
  const bool failed =
      simdjson::minify(json.data(), json.size(), &out[start], size) != simdjson::SUCCESS;
  out.resize(start + (failed ? 0 : size));
  if (failed) out += json;  // Invalid JSON is kept for a later check to report.
}

}  // namespace varve::datasets
