#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "tools/report/quantities.h"

namespace varve::cli {

/// The reader of standard output has gone, which is no failure.
struct OutputClosed {};

/// Data, to standard output. Both throw if it cannot be written.
void print(std::string_view text);
void finish_output();

/// A line for the user, to standard error.
void tell(std::string_view line);
void warn(std::string_view cause);

std::string json_string(std::string_view text);

/// In columns; nothing if the descriptor is no terminal.
std::optional<std::size_t> terminal_width(int descriptor);

using report::byte_size;
using report::counted;
using report::grouped;

}  // namespace varve::cli
