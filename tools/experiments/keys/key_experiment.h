#pragma once

#include <string>
#include <vector>

#include "datasets/workloads/key_workload.h"
#include "tools/experiments/trials/buffer_size.h"
#include "tools/experiments/trials/latencies.h"
#include "tools/experiments/trials/trials.h"

// The `load` and YCSB workloads of `varve bench`. `KeyExperiment` times the operations that a
// `KeyClient` performs on a store, and key_report.h turns the trials into a report.

namespace varve::experiments {

/// There is one answer for each round: a checksum of everything read so far.
struct KeyTrial : Trial {
  Latencies latencies;
  std::vector<double> p99_of_rounds;
  double stall_seconds = 0;        ///< Excludes the preload.
  double read_amplification = 0;   ///< Components probed by a point read, on average.
  double space_amplification = 0;  ///< Bytes of the primary on disk, over those of its records.
};

/// Times a `KeyWorkload` from one thread, which starts each operation when the previous one ends.
/// Merges run concurrently, and the last round includes the wait for them to finish.
class KeyExperiment {
 public:
  using Result = KeyTrial;

  explicit KeyExperiment(const datasets::KeySettings& settings);

  const datasets::KeyWorkload& workload() const { return workload_; }
  const BufferSize& buffer() const { return buffer_; }

  KeyTrial run(Database& database, const Step& step) const;
  static std::string question(std::size_t answer);

 private:
  BufferSize buffer_;
  datasets::KeyWorkload workload_;
};

}  // namespace varve::experiments
