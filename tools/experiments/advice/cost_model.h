#pragma once

#include <cstdint>

#include "tools/experiments/windows/window_experiment.h"
#include "varve/options.h"

// Turns counted work into microseconds of processor time on a reference machine. The cost of each
// unit of work is a constant, so the same counts always give the same advice. A run only measures
// how much slower or faster its machine is, and shows the costs at that speed.

namespace varve::experiments {

/// Totals over some writes, with their flushes and merges.
struct WriteWork {
  std::uint64_t writes = 0;
  std::uint64_t moves = 0;  ///< The writes that replace a record.
  std::uint64_t bytes = 0;
  std::uint64_t files = 0;
  std::uint64_t jobs = 0;  ///< The flushes and merges of the index.
  std::uint64_t merged_entries = 0;
  std::uint64_t thinned_entries = 0;  ///< See `StoreTotals`.

  WriteWork operator-(const WriteWork& earlier) const {
    return {writes - earlier.writes,
            moves - earlier.moves,
            bytes - earlier.bytes,
            files - earlier.files,
            jobs - earlier.jobs,
            merged_entries - earlier.merged_entries,
            thinned_entries - earlier.thinned_entries};
  }
};

/// `job_share` scales the cost of starting jobs and making files: a buffer that is n times as large
/// has 1/n as many of those for each write.
double cost_of(const WriteWork& work, const IndexOptions& index, double job_share = 1);

double cost_of(const QueryWork& work, const IndexOptions& index);

}  // namespace varve::experiments
