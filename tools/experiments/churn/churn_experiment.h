#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "datasets/workloads/churn_workload.h"
#include "tools/experiments/trials/buffer_size.h"
#include "tools/experiments/trials/trials.h"

namespace varve::experiments {

/// Its one answer is a checksum of the ids after the warm-up. A policy that learns is given more
/// requests from then on, so later contents differ.
struct ChurnTrial : Trial {
  std::vector<double> blocks_of_rounds;  ///< That the primary's flushes and merges wrote.
  double blocks_per_megabyte = 0;        ///< Of requests, each of which counts as one record.
  std::uint64_t learning_requests = 0;
  bool is_learning = false;    ///< Still, when the measuring began.
  double size_in_flushes = 0;  ///< Of the primary at the end, which says how full its levels are.
};

/// Counts the blocks that a `ChurnWorkload` costs in the steady state. Each flush's merges end
/// before the next request, so the counts do not depend on the machine.
class ChurnExperiment {
 public:
  using Result = ChurnTrial;

  /// In requests for each record. The warm-up inserts as many records as the load did.
  static constexpr std::uint64_t warm_up = 2;
  static constexpr std::uint64_t max_learning = 100;

  explicit ChurnExperiment(const datasets::ChurnSettings& settings);

  const datasets::ChurnSettings& settings() const { return settings_; }
  const BufferSize& buffer() const { return buffer_; }

  ChurnTrial run(Database& database, const Step& step) const;
  static std::string question(std::size_t answer);

 private:
  datasets::ChurnSettings settings_;
  BufferSize buffer_;
};

}  // namespace varve::experiments
