#pragma once

#include <optional>
#include <string>
#include <vector>

#include "datasets/workloads/window_workload.h"
#include "tools/cli/commands/experiment_run.h"
#include "tools/experiments/advice/comparison.h"

// What `varve compare` runs on: the records of a file, of a store or of `--synthetic`, and the
// queries of `--query-file` or windows that suit the records.

namespace varve::cli {

/// Checks that the arguments name one source of records, and opens it if it is a store.
std::optional<Database> open_compared_store(const Arguments& arguments);

struct CompareInput {
  std::string source;  ///< Where the records came from, in words.
  std::optional<experiments::DataSize> size;
  datasets::WindowWorkload workload;
};

/// `options` are those of the user's store, present or future.
CompareInput read_compare_input(const Arguments& arguments, const std::optional<Database>& store,
                                const Options& options, ExperimentRun& run);

/// The command that makes or changes the user's store, up to the flags of its index. It has the
/// reading flags and the store options of `arguments`, but for the `compared` ones.
std::string command_for_advice(const Arguments& arguments, bool is_store,
                               const std::vector<std::string>& compared);

}  // namespace varve::cli
