#pragma once

#include <string>
#include <vector>

#include "tools/cli/flags/command.h"
#include "varve/options.h"

namespace varve::cli {

/// Returns `parameters` followed by the flags that set a store's options.
std::vector<Parameter> with_store_options(std::vector<Parameter> parameters);

/// Returns `parameters` followed by the flags that set an index's options.
std::vector<Parameter> with_index_options(std::vector<Parameter> parameters);

/// `options`, changed by the flags that were given.
Options options_from(const Arguments& arguments, Options options = {});

/// Throws if a flag that was given disagrees with what the store has saved.
void require_same_options(const Arguments& arguments, const Options& saved);

std::string spelled_as_flags(const IndexOptions& index);

/// Fills in the default partitioner, so that an unset partitioner compares equal to its default.
IndexOptions settled(IndexOptions index);

}  // namespace varve::cli
