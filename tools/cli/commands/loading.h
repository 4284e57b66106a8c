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

/// Gives `load` these files, with a progress bar and so that Ctrl-C undoes it.
IngestReport run_load(const std::vector<std::string>& files, const Load& load);

/// The warnings, and then the summary in words or, with `--json`, as that.
void report_load(const IngestReport& report, const Arguments& arguments);

}  // namespace varve::cli
