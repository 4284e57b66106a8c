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

  std::vector<double> rates;  ///< Records written a second.

  /// The worst latency of the batches that arrived in the slice, in milliseconds.
  std::vector<double> latencies;

  std::vector<double> runs;  ///< The primary's runs at the end of the slice.
};

report::Report two_phase_report(const datasets::KeyWorkload& workload,
                                std::span<const RunningPhase> phases);

}  // namespace varve::experiments
