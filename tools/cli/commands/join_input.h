#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "tools/cli/flags/command.h"
#include "varve/database.h"

// The INPUT of `varve join`. It takes the flags of `ingest`, and `--input-` before those whose
// names `join` has for its store or its output.

namespace varve::cli {

/// Opens a store read-only. Returns nothing if the path is anything else.
std::optional<Database> open_if_store(const std::filesystem::path& path);

std::vector<Parameter> with_join_input_flags(std::vector<Parameter> parameters);

struct JoinInputFeatures {
  Range<Feature> features;
  std::uint64_t most;  ///< No fewer than there are.
};

/// Queries INPUT if it is a store, and otherwise reads it as a file for `store`.
JoinInputFeatures open_join_input(const Arguments& arguments, const Database& store);

}  // namespace varve::cli
