#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "datasets/workloads/key_workload.h"
#include "tools/experiments/trials/buffer_size.h"
#include "tools/experiments/trials/latencies.h"
#include "tools/experiments/trials/trials.h"

namespace varve::experiments {

/// One write, in seconds from the start of its phase.
struct TimedBatch {
  double arrived = 0;
  double written = 0;
  std::size_t records = 0;
  std::size_t runs = 0;  ///< Of the primary, afterwards.
};

/// Its one answer is a checksum of a sample of the records. Its seconds last until merges end.
struct PacedTrial : Trial {
  std::vector<TimedBatch> batches;
  Latencies latencies;  ///< From a batch's arrival, and so with its time in the queue.
  double stall_seconds = 0;
};

/// What a configuration did when it was offered a share of its highest rate.
struct RunningPhase {
  Configuration configuration;
  double load = 0;
  double highest_rate = 0;  ///< Records a second.
  PacedTrial trial;
};

/// From Luo and Carey, "On Performance Stability in LSM-based Storage Systems". A writer that never
/// pauses must stall, so its latencies say nothing. The testing phase takes only the rate from such
/// a writer, and the running phase sees whether a share of that can be kept up without stalls.
class TwoPhaseExperiment {
 public:
  using Result = PacedTrial;

  static constexpr std::size_t batch_size = 100;

  /// `loads` are shares of the highest rate, above zero.
  TwoPhaseExperiment(const datasets::KeySettings& settings, std::vector<double> loads);

  const datasets::KeyWorkload& workload() const { return workload_; }
  const BufferSize& buffer() const { return buffer_; }

  /// For each configuration, a running phase at each load. Those that differ only in their
  /// scheduler share a testing phase, and so are offered the same rates.
  std::vector<RunningPhase> run_phases(const std::vector<Configuration>& configurations,
                                       Syncs syncs, const Progress& progress) const;

  /// One phase. Records arrive at `rate` a second, or else as soon as the last ones are written.
  PacedTrial run(Database& database, const Step& step, std::optional<double> rate) const;

  static std::string question(std::size_t answer);

 private:
  BufferSize buffer_;
  datasets::KeyWorkload workload_;
  std::vector<double> loads_;
};

}  // namespace varve::experiments
