#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "datasets/workloads/churn_workload.h"
#include "tools/experiments/trials/buffer_size.h"
#include "tools/experiments/trials/trials.h"

// The `uniform`, `normal` and `tpc` workloads of `varve bench`. `ChurnExperiment` loads a store,
// warms it up, lets a learning policy settle, and then counts the blocks written. churn_report.h
// turns the trials into a report.

namespace varve::experiments {

/// The only answer is a checksum of the ids after the warm-up. A policy that learns gets extra
/// requests after that point, so later contents differ between configurations.
struct ChurnTrial : Trial {
  /// Blocks written by the primary's flushes and merges, in each round.
  std::vector<double> blocks_of_rounds;

  /// Blocks for each megabyte of requests; a request counts as one record.
  double blocks_per_megabyte = 0;

  std::uint64_t learning_requests = 0;
  bool is_learning = false;    ///< The policy was still learning when measurement began.
  double size_in_flushes = 0;  ///< The primary's final size, which shows how full its levels are.
};

/// Counts the blocks that a `ChurnWorkload` costs in the steady state. Each flush's merges end
/// before the next request, so the counts do not depend on the machine.
class ChurnExperiment {
 public:
  using Result = ChurnTrial;

  /// The length of the warm-up and the limit on learning, in requests for each record. The warm-up
  /// inserts as many records as the load did.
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
