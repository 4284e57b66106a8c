#pragma once

#include <string>
#include <vector>

#include "datasets/workloads/key_workload.h"
#include "tools/experiments/trials/buffer_size.h"
#include "tools/experiments/trials/latencies.h"
#include "tools/experiments/trials/trials.h"

namespace varve::experiments {

/// It has an answer for each round: a checksum of all that was read.
struct KeyTrial : Trial {
  Latencies latencies;
  std::vector<double> p99_of_rounds;
  double stall_seconds = 0;        ///< In the rounds alone.
  double read_amplification = 0;   ///< Components probed by a point read, on average.
  double space_amplification = 0;  ///< Bytes of the primary on disk, over those of its records.
};

/// Times a `KeyWorkload` from one thread, which starts each operation as the last one ends. Merges
/// go on beside it, and the last round lasts until they have ended.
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
