#pragma once

#include <unistd.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tools/cli/flags/command.h"
#include "tools/cli/terminal/interruption.h"
#include "tools/cli/terminal/output.h"
#include "tools/cli/terminal/progress_bar.h"
#include "tools/experiments/trials/buffer_size.h"
#include "tools/experiments/trials/duration_notice.h"
#include "tools/experiments/trials/latencies.h"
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

  /// Gives the configurations the buffer that the experiment suggests, unless `--memory` was given.
  void size_buffers(std::vector<experiments::Configuration>& configurations,
                    const experiments::BufferSize& buffer) const;

  /// Calls `work(syncs, progress)`. That progress draws a bar, and throws if the user interrupts.
  template <class Work>
  auto with_progress(const Work& work) {
    ProgressBar bar;
    experiments::DurationNotice notice;
    const bool has_bar = terminal_width(STDERR_FILENO).has_value();
    const experiments::Stopwatch watch;
    return work(syncs_, [&](double share, std::string_view name) {
      stop_if_interrupted();
      if (has_bar) return bar.show(share, name);
      if (const auto line = notice.at(share, watch.seconds())) tell("varve: " + *line);
    });
  }

  /// Runs the experiment with a progress bar. `runner` takes the same arguments as `run_trials`.
  template <class Experiment, class Runner = decltype(&experiments::run_trials<Experiment>)>
  auto run(const Experiment& experiment, std::vector<experiments::Configuration> configurations,
           Runner runner = &experiments::run_trials<Experiment>) {
    size_buffers(configurations, experiment.buffer());
    return with_progress([&](experiments::Syncs syncs, const experiments::Progress& progress) {
      return std::invoke(runner, experiment, configurations, syncs, progress);
    });
  }

  void publish(report::Report report);

  /// For an interrupted run. It writes no page, so that an earlier one stays.
  void print_unfinished(report::Report report);

 private:
  report::Report completed(report::Report report);
  void print_report(const report::Report& report) const;

  const Arguments& arguments_;
  experiments::Syncs syncs_;
  std::optional<OutputFile> page_;
  std::vector<std::string> warnings_;
};

}  // namespace varve::cli
