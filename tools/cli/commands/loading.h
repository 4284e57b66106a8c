#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "tools/cli/flags/command.h"
#include "varve/datasets.h"

// What `ingest` and `apply` share.

namespace varve::cli {

using OnProgress = std::function<void(const IngestProgress&)>;
using Load =
    std::function<IngestReport(const std::vector<std::filesystem::path>&, const OnProgress&)>;

/// Runs `load` on the files with a progress bar. Ctrl-C cancels the load and rolls it back.
IngestReport run_load(const std::vector<std::string>& files, const Load& load);

/// Prints the warnings, and then the summary as text or, with `--json`, as JSON.
void report_load(const IngestReport& report, const Arguments& arguments);

}  // namespace varve::cli
