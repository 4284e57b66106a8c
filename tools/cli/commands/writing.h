#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tools/cli/flags/command.h"
#include "varve/export.h"

// What `query` and `join` share.

namespace varve::cli {

/// Returns `parameters` followed by the flags that say how to write features.
std::vector<Parameter> with_export_flags(std::vector<Parameter> parameters);

/// Throws if those flags conflict with `--count` or `--ids`.
void check_output_flags(const Arguments& arguments);

/// The file of `-o`, or `-`. Throws if `--count` or `--ids` must not be written there. From here on
/// Ctrl-C leaves an existing file as it is.
std::string output_path(const Arguments& arguments);

/// An id for a line of text: a JSON string if it has one of the `separators`.
std::string id_in_line(const Id& id, std::string_view separators);

/// Runs an export with the options of the flags, and tells its warnings and what it wrote.
void run_export(const Arguments& arguments, const std::string& path,
                const std::function<ExportReport(const ExportOptions&)>& write);

/// Runs `write`, and ends the command quietly if the reader of its output has gone.
void until_output_closes(const std::function<void()>& write);

}  // namespace varve::cli
