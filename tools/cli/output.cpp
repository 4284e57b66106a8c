#include "tools/cli/output.h"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include "varve/error.h"

namespace varve::cli {
namespace {

[[noreturn]] void fail_to_print() {
  if (errno == EPIPE) throw OutputClosed();
  throw Error(ErrorCode::io,
              "cannot write to standard output: " + std::generic_category().message(errno));
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) fail_to_print();
}

void finish_output() {
  if (std::fflush(stdout) != 0) fail_to_print();
}

void tell(std::string_view line) {
  const std::string text = fmt::format("{}\n", line);
  static_cast<void>(
      std::fwrite(text.data(), 1, text.size(), stderr));  // There is nobody else to tell.
}

void warn(std::string_view cause) { tell(fmt::format("varve: warning: {}", cause)); }

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c >= 0 && c < ' ' ? fmt::format("\\u{:04x}", static_cast<int>(c)) : std::string(1, c);
  }
  return quoted + '"';
}

std::string grouped(std::uint64_t number) {
  return number < 1000 ? std::to_string(number)
                       : fmt::format("{},{:03}", grouped(number / 1000), number % 1000);
}

std::string counted(std::uint64_t number, std::string_view noun, std::string_view plural_ending) {
  return fmt::format("{} {}{}", grouped(number), noun, number == 1 ? "" : plural_ending);
}

std::string byte_size(std::uint64_t bytes) {
  if (bytes < 1024) return fmt::format("{} B", bytes);
  constexpr std::array units = {"KiB", "MiB", "GiB", "TiB"};
  double size = static_cast<double>(bytes) / 1024;
  std::size_t unit = 0;
  for (; size >= 1024 && unit + 1 < units.size(); ++unit) size /= 1024;
  return fmt::format("{:.1f} {}", size, units[unit]);
}

}  // namespace varve::cli
