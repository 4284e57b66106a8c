#include "tools/cli/flags/text_output.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>

#include "varve/export.h"

namespace varve::cli {
namespace {

/// Export formats whose extension also suits a file with a count or a list of ids.
constexpr auto general_formats =
    std::to_array<std::string_view>({"csv", "json", "jsonl", "ndjson"});

/// The start of the first line; empty unless the path names a regular file.
std::string first_line_of(const std::string& path) {
  std::error_code ignored;
  if (path == "-" || !std::filesystem::is_regular_file(path, ignored)) return "";
  std::string start(256, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(start.data(), static_cast<std::streamsize>(start.size()));
  start.resize(static_cast<std::size_t>(file.gcount()));
  return start.substr(0, start.find('\n'));
}

/// The prefixes by which an export is recognized, whatever its file name.
constexpr auto export_starts =
    std::to_array<std::string_view>({R"({"type":"Feature)", "\x1e{", "id,", "<!DOCTYPE html",
                                     "<?xml", "SQLite format 3", "fgb\x03"});

/// Whether an earlier run with this flag may have written a file that starts with this line.
bool may_be_output_of(std::string_view flag, std::string_view line) {
  if (flag == "--count") return line.find_first_not_of("0123456789") == std::string_view::npos;
  return !line.starts_with('{') && !line.starts_with('[');
}

}  // namespace

void refuse_text_in_place_of_features(const Arguments& arguments, const std::string& path) {
  if (!arguments.has("--count") && !arguments.has("--ids")) return;
  const std::string_view flag = arguments.has("--count") ? "--count" : "--ids";
  const auto refuse = [&](std::string_view cause) {
    throw UsageError(fmt::format("{} writes plain text, and -o {} {}", flag, path, cause));
  };
  const std::optional<std::string_view> format = export_format_of(path);
  if (format && std::ranges::count(general_formats, *format) == 0)
    refuse("is named like a file of features");
  const std::string line = first_line_of(path);
  const auto starts_line = [&](std::string_view start) { return line.starts_with(start); };
  if (std::ranges::any_of(export_starts, starts_line) || (format && !may_be_output_of(flag, line)))
    refuse("would replace a file of features; remove that first, or choose another name");
}

}  // namespace varve::cli
