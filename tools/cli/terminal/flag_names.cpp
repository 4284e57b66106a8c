#include "tools/cli/terminal/flag_names.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace varve::cli {

std::string with_flag_names(std::string_view message) {
  // Only known options are rewritten, so that other text in backquotes, such as a value from a
  // file, stays.
  constexpr auto options = std::to_array<std::string_view>(
      {"add_layer",    "all_layers", "all_nodes", "bbox",           "crs",
       "encoding",     "filter",     "format",    "id_property",    "keep_incomplete",
       "layer",        "new_ids",    "planar",    "primary_policy", "rfc7946",
       "region",       "replace",    "strict",    "changes",        "separator",
       "skip_invalid", "type",       "updatable", "where",          "wkt_column",
       "x_column",     "y_column"});
  std::string text(message);
  for (const std::string_view option : options) {
    const std::string name = fmt::format("`{}`", option);
    std::string flag = fmt::format("--{}", option);
    std::ranges::replace(flag, '_', '-');
    for (std::size_t at = text.find(name); at != std::string::npos; at = text.find(name, at))
      text.replace(at, name.size(), flag);
  }
  return text;
}

}  // namespace varve::cli
