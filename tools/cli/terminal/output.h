#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "tools/report/quantities.h"

// Data goes to standard output, and everything else to standard error: messages, warnings and the
// progress bar (progress_bar.h). flag_names.h rewords the library's messages for the command line,
// and interruption.h turns Ctrl-C into an exception.

namespace varve::cli {

/// Thrown when the reader of standard output has closed the pipe. The command then exits with
/// success.
struct OutputClosed {};

/// Write and flush standard output. Both throw if the write fails.
void print(std::string_view text);
void finish_output();

/// A line for the user, to standard error.
void tell(std::string_view line);
void warn(std::string_view cause);

std::string json_string(std::string_view text);

/// The width in columns, or nothing if the descriptor is not a terminal.
std::optional<std::size_t> terminal_width(int descriptor);

using report::byte_size;
using report::counted;
using report::grouped;

}  // namespace varve::cli
