#include "tools/cli/terminal/output.h"

#include <fmt/core.h>
#include <sys/ioctl.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "tools/cli/terminal/flag_names.h"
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
  // A failure to write to standard error cannot be reported anywhere.
  static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr));
}

void warn(std::string_view cause) {
  tell(fmt::format("varve: warning: {}", with_flag_names(cause)));
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c >= 0 && c < ' ' ? fmt::format("\\u{:04x}", static_cast<int>(c)) : std::string(1, c);
  }
  return quoted + '"';
}

std::optional<std::size_t> terminal_width(int descriptor) {
  winsize size = {};
  if (::ioctl(descriptor, TIOCGWINSZ, &size) != 0) return std::nullopt;
  return size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace varve::cli
