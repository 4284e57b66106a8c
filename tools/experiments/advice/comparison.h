#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tools/experiments/advice/cost_model.h"
#include "tools/experiments/advice/ranking.h"
#include "tools/experiments/trials/latencies.h"
#include "tools/experiments/windows/window_experiment.h"

// From the trials of `varve compare` to its advice. A `Comparison` sums each trial's work, and
// prices it with cost_model.h. ranking.h chooses by those costs, advice.h puts the choice in words,
// and compare_report.h adds the table and the figures.

namespace varve::experiments {

/// The configurations of a comparison, each with its partitioner spelled out.
struct Candidates {
  /// First those that were asked for, and then the *references*, which only the advice needs.
  std::vector<Configuration> all;
  std::size_t asked = 0;

  /// The position of what the user has without advice: the defaults, or a store's own options.
  std::size_t baseline = 0;
};

/// The user's data, all of it.
struct DataSize {
  std::uint64_t features = 0;
  std::uint64_t bytes = 0;    ///< Of their geometries and properties.
  std::uint64_t flushes = 0;  ///< Those that a store has had already.
};

/// What the advice is for.
struct Situation {
  double reads = 0.5;  ///< The share of the operations that are queries.

  /// Whether the user has spoken of writes to come, which will make merges at any size.
  bool has_more_writes = false;

  bool is_store = false;
  std::uint64_t memory = 0;                     ///< That of the user's store, not of the trials'.
  std::optional<DataSize> data = std::nullopt;  ///< Unknown for made-up records.
  std::string command = {};                     ///< The command that takes the advised flags.

  /// How many writes fill the buffer once. Needs `data`.
  double writes_in_a_flush() const;

  /// The flushes that the user's store has, or would have once it is loaded. Needs `data`.
  std::uint64_t flushes() const;

  /// Whether the data makes a single run, so that no policy or partitioner has anything to merge.
  bool fits_one_flush() const { return data && flushes() <= 1; }
};

/// Microseconds for one write or one query, on this machine.
struct Timing {
  double predicted = 0;
  double measured = 0;

  /// Twice the standard error of `measured`, as a share of it. It comes from how the time of each
  /// turn scatters about that turn's counted work.
  double spread = 0;
};

/// What one configuration did.
struct Assessment {
  std::size_t number = 0;  ///< From 1, in the order of `Candidates::all`.
  Configuration configuration;
  WindowTrial trial;

  /// If there are moves, these two are of the rounds alone, since the load has none.
  WriteWork written = {};
  Timing write_time = {};

  // For each size.
  std::vector<QueryWork> asked = {};
  std::vector<Timing> query_times = {};
  std::vector<Latencies> latencies = {};

  const StoreTotals& totals() const { return trial.stages.back().totals; }
};

struct Comparison {
  /// `trials` has one for each candidate. Those that have no stages are left out, and the baseline
  /// must not be one of them. `experiment` must outlive the comparison.
  Comparison(const WindowExperiment& ran, const Candidates& candidates,
             std::vector<WindowTrial> trials, Situation given);

  /// The overall cost of a row over that of the baseline.
  double relative_cost(std::size_t row) const {
    return costs[row].overall(situation.reads) / costs[baseline].overall(situation.reads);
  }

  /// Whether any round has been run.
  bool has_queries() const { return !rows.front().asked.empty(); }

  const WindowExperiment& experiment;
  Situation situation;
  std::vector<Assessment> rows;
  std::vector<Contender> costs;  ///< For each row, with the user's buffer.
  std::size_t asked = 0;         ///< How many of the rows are not references.
  std::size_t baseline = 0;      ///< A position among the rows.
};

}  // namespace varve::experiments
