#pragma once

#include <string>
#include <vector>

#include "datasets/workloads/window_workload.h"
#include "tools/experiments/trials/buffer_size.h"
#include "tools/experiments/trials/latencies.h"
#include "tools/experiments/trials/trials.h"

namespace varve::experiments {

/// What the windows of one σ took.
struct WindowCosts {
  std::vector<float> samples;  ///< Microseconds, while the trial runs.
  Latencies latencies;
  std::vector<double> rounds;  ///< The mean latency in each.

  // Over all windows.
  std::uint64_t hits = 0;
  std::uint64_t components = 0;
  std::uint64_t nodes = 0;
};

/// Its answers are the hits of each window, and its seconds those of the writes.
struct WindowTrial : Trial {
  std::vector<WindowCosts> windows;     ///< For each σ.
  std::vector<std::vector<Box>> boxes;  ///< Of the components of each run, at the end.
};

/// Times a `WindowWorkload`. The writes of a phase last until their merges have ended, so no
/// configuration puts off work, and no window shares the machine with a merge.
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
