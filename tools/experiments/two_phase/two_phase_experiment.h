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

// The `two-phase` workload of `varve bench`. `TwoPhaseExperiment` finds each configuration's
// highest write rate, and then times batches that arrive at a fraction of that rate.
// two_phase_report.h turns the timed batches into a table and charts over time.

namespace varve::experiments {

/// One batch. Times are in seconds from the start of its phase.
struct TimedBatch {
  double arrived = 0;
  double written = 0;
  std::size_t records = 0;
  std::size_t runs = 0;  ///< The primary's runs after the write.
};

/// The only answer is a checksum of a sample of the records. `seconds` includes the wait for
/// merges.
struct PacedTrial : Trial {
  std::vector<TimedBatch> batches;
  Latencies latencies;  ///< Measured from a batch's arrival, so queueing time is included.
  double stall_seconds = 0;
};

/// What a configuration did when it was offered a share of its highest rate.
struct RunningPhase {
  Configuration configuration;
  double load = 0;
  double highest_rate = 0;  ///< Records a second.
  PacedTrial trial;
};

/// The method of Luo and Carey, "On Performance Stability in LSM-based Storage Systems". A writer
/// that never pauses must stall, so its latencies mean nothing. The testing phase measures only the
/// rate of such a writer. The running phase then shows whether a fraction of that rate can be
/// sustained without stalls.
class TwoPhaseExperiment {
 public:
  using Result = PacedTrial;

  static constexpr std::size_t batch_size = 100;

  /// `loads` are shares of the highest rate, above zero.
  TwoPhaseExperiment(const datasets::KeySettings& settings, std::vector<double> loads);

  const datasets::KeyWorkload& workload() const { return workload_; }
  const BufferSize& buffer() const { return buffer_; }

  /// Runs a running phase for each configuration at each load. Configurations that differ only in
  /// their scheduler share a testing phase, and so are offered the same rates.
  std::vector<RunningPhase> run_phases(const std::vector<Configuration>& configurations,
                                       Syncs syncs, const Progress& progress) const;

  /// Runs one phase. Records arrive at `rate` a second or, with no rate, as fast as they can be
  /// written.
  PacedTrial run(Database& database, const Step& step, std::optional<double> rate) const;

  static std::string question(std::size_t answer);

 private:
  BufferSize buffer_;
  datasets::KeyWorkload workload_;
  std::vector<double> loads_;
};

}  // namespace varve::experiments
