#pragma once

#include <vector>

#include "tools/cli/flags/command.h"
#include "varve/datasets.h"

namespace varve::cli {

/// Returns `parameters` followed by the flags that say how to read a file.
std::vector<Parameter> with_reading_options(std::vector<Parameter> parameters);

/// Returns ingest options in which only the options of those flags are set.
IngestOptions reading_options_from(const Arguments& arguments);

}  // namespace varve::cli
