#pragma once

#include <vector>

#include "tools/cli/flags/command.h"
#include "varve/datasets.h"

namespace varve::cli {

/// `parameters`, and then the flags that say how a file is to be read.
std::vector<Parameter> with_reading_options(std::vector<Parameter> parameters);

/// With only those options set.
IngestOptions reading_options_from(const Arguments& arguments);

}  // namespace varve::cli
