#pragma once

#include <string>
#include <vector>

#include "datasets/workloads/window_workload.h"
#include "tools/experiments/trials/buffer_size.h"
#include "tools/experiments/trials/latencies.h"
#include "tools/experiments/trials/trials.h"

// The experiment of `varve compare`. file_records.h samples the user's file, and `WindowExperiment`
// alternates rounds of writes with timed window queries. window_report.h turns the trials into a
// table, charts, maps and recommendations.

namespace varve::experiments {

/// The measurements for the windows of one σ.
struct WindowCosts {
  std::vector<float> samples;  ///< In microseconds. Emptied when the trial ends.
  Latencies latencies;
  std::vector<double> rounds;  ///< The mean latency in each round.

  // Totals over all windows.
  std::uint64_t hits = 0;
  std::uint64_t components = 0;
  std::uint64_t nodes = 0;
};

/// `answers` has the hit count of each window, and `seconds` the write time of each phase.
struct WindowTrial : Trial {
  std::vector<WindowCosts> windows;     ///< For each σ.
  std::vector<std::vector<Box>> boxes;  ///< The final bounds of each component, by run.
};

/// Times a `WindowWorkload`. The write time of a phase includes the wait for its merges, so no
/// configuration can defer work, and no window query competes with a merge.
class WindowExperiment {
 public:
  using Result = WindowTrial;

  explicit WindowExperiment(datasets::WindowWorkload workload);

  const datasets::WindowWorkload& workload() const { return workload_; }
  const BufferSize& buffer() const { return buffer_; }

  WindowTrial run(Database& database, const Step& step) const;
  std::string question(std::size_t answer) const;

 private:
  datasets::WindowWorkload workload_;
  BufferSize buffer_;
};

}  // namespace varve::experiments
