#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tools/cli/flags/command.h"
#include "tools/cli/terminal/interruption.h"
#include "tools/cli/terminal/progress_bar.h"
#include "tools/experiments/trials/trials.h"
#include "tools/report/report.h"
#include "varve/export.h"

namespace varve::cli {

/// A workload is held in memory, at up to 100 bytes for each record or operation.
inline constexpr std::uint64_t max_records = 100'000'000;

/// A batch of 1,000 records of this size still fits in `WriteBatch::max_bytes`.
inline constexpr std::uint64_t max_payload = std::uint64_t{1} << 19;

/// Returns `parameters` followed by the flags that an `ExperimentRun` reads.
std::vector<Parameter> with_run_flags(std::vector<Parameter> parameters);

/// The value of `--payload`, or `fallback` if the flag was not given.
std::size_t payload_of(const Arguments& arguments, std::size_t fallback);

/// What `compare` and `bench` share: running the trials, and printing their report. Once it is
/// constructed, Ctrl-C unwinds the command, so that the temporary stores are removed.
class ExperimentRun {
 public:
  /// `arguments` must outlive this object.
  explicit ExperimentRun(const Arguments& arguments);

  /// Prints a warning now, and also adds it to the report.
  void warn(const std::string& warning);

  /// Runs the experiment with a progress bar. `runner` takes the same arguments as `run_trials`.
  template <class Experiment, class Runner = decltype(&experiments::run_trials<Experiment>)>
  auto run(const Experiment& experiment, std::vector<experiments::Configuration> configurations,
           Runner runner = &experiments::run_trials<Experiment>) {
    for (experiments::Configuration& configuration : configurations) {
      if (!arguments_.has("--memory")) configuration.options.memory = experiment.buffer().memory;
    }
    ProgressBar bar;
    return std::invoke(runner, experiment, configurations, syncs_,
                       [&](double share, std::string_view name) {
                         stop_if_interrupted();
                         bar.show(share, name);
                       });
  }

  void publish(report::Report report);

 private:
  const Arguments& arguments_;
  experiments::Syncs syncs_;
  std::optional<OutputFile> page_;
  std::vector<std::string> warnings_;
};

}  // namespace varve::cli
