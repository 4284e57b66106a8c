#pragma once

#include <span>
#include <vector>

#include "tools/experiments/two_phase/two_phase_experiment.h"
#include "tools/report/report.h"

namespace varve::experiments {

/// A phase, cut into equal slices of time.
struct Timeline {
  /// `seconds` must not be before the last batch was written.
  Timeline(std::span<const TimedBatch> batches, double seconds, std::size_t slices);

  std::vector<double> rates;      ///< Records written a second.
  std::vector<double> latencies;  ///< The longest of the batches that arrived, in milliseconds.
  std::vector<double> runs;       ///< After the last write so far.
};

report::Report two_phase_report(const datasets::KeyWorkload& workload,
                                std::span<const RunningPhase> phases);

}  // namespace varve::experiments
