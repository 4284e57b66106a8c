#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/cli/flags/command.h"
#include "tools/experiments/advice/comparison.h"

// The configurations of `varve compare`. `saved` are the options of the store that it was given, if
// any. A configuration is then what `varve configure` would make of its flags.

namespace varve::cli {

std::vector<std::string> flags_that_compare_compares();

/// The configurations that the flags ask for, and the baseline. With no such flags, those of
/// section 4.4.3 of Mao, "Efficient Storage Design in Log-Structured Merge (LSM) Tree Databases".
experiments::Candidates candidates_from(const Arguments& arguments,
                                        const std::optional<Options>& saved);

/// Adds what the advice may need beside those. For data that makes no merge, that is the baseline's
/// policy with each comparator, maintenance and structure that was asked for. If the user has named
/// moves and no configurations, it is lazy maintenance.
void add_references(experiments::Candidates& candidates, const Arguments& arguments,
                    const std::optional<Options>& saved, bool fits_one_flush);

/// Whether the flags describe work that goes on after the load.
bool has_more_writes(const Arguments& arguments);

}  // namespace varve::cli
