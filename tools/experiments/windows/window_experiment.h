#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "datasets/workloads/payloads.h"
#include "datasets/workloads/window_workload.h"
#include "tools/experiments/trials/buffer_size.h"
#include "tools/experiments/trials/repeatable_store.h"
#include "tools/experiments/trials/trials.h"

// The experiment of `varve compare`. file_records.h samples the user's file or store, and
// query_file.h reads the user's queries. A `WindowExperiment` cuts the workload into stages, and a
// `WindowStore` takes them one at a time, counting and timing its work. interleaved_trials.h has
// the stores of all configurations take turns. ../advice/ makes a recommendation of the results.

namespace varve::experiments {

/// Totals over some queries.
struct QueryWork {
  std::uint64_t queries = 0;
  std::uint64_t hits = 0;
  std::uint64_t components = 0;
  std::uint64_t nodes = 0;
  std::uint64_t entries = 0;
  std::uint64_t lookups = 0;       ///< In the primary.
  std::uint64_t refined = 0;       ///< Geometries tested.
  std::uint64_t with_lookups = 0;  ///< The queries that made any.

  // Only of the queries that are shapes.
  std::uint64_t shape_points = 0;
  std::uint64_t shape_tests = 0;  ///< Boxes that were tested against a shape.

  QueryWork& operator+=(const QueryWork& other);
  friend bool operator==(const QueryWork&, const QueryWork&) = default;
};

/// The queries of one size in one round.
struct AskedQueries {
  QueryWork work;
  std::vector<float> latencies;  ///< In microseconds.
};

/// What one store did in one stage.
struct StageResult {
  StoreTotals totals;  ///< At the end of the stage.

  // Of the writes, until their merges have ended. The processor's time is that of all threads.
  double seconds = 0;
  double processor_seconds = 0;

  std::vector<AskedQueries> queries = {};  ///< For each size; none in the load.
};

struct WindowTrial {
  std::vector<StageResult> stages;
  std::vector<double> runs;  ///< See `note_runs`.

  // At the end: the bounds of each component by run, and those of the leaves in the `CloseUp`.
  std::vector<std::vector<Box>> boxes;
  std::vector<Box> leaves;
};

/// One typical query, and the records nearest to its centre.
struct CloseUp {
  Box window;
  std::vector<Point> points;
};

class WindowExperiment {
 public:
  /// A part of the load, or a round.
  struct Stage {
    std::size_t end = 0;    ///< The writes up to its end.
    std::size_t moves = 0;  ///< Those of them that replace a record.
    std::size_t round = 0;  ///< From 1; 0 in the load.
  };

  explicit WindowExperiment(datasets::WindowWorkload workload);

  const datasets::WindowWorkload& workload() const { return workload_; }
  const BufferSize& buffer() const { return buffer_; }
  std::span<const Stage> stages() const { return stages_; }
  const CloseUp& close_up() const { return close_up_; }

  /// Describes one of the answers of a round, for error messages.
  std::string question(std::size_t round, std::size_t answer) const;

 private:
  datasets::WindowWorkload workload_;
  BufferSize buffer_;
  std::vector<Stage> stages_;
  CloseUp close_up_;
};

/// The trial of one configuration, in progress.
class WindowStore {
 public:
  /// Called often, and may throw to cancel.
  using Heartbeat = std::function<void()>;

  /// `experiment` and `trial` must outlive the store, which adds its results to `trial`.
  WindowStore(const WindowExperiment& experiment, const Options& options, Syncs syncs,
              WindowTrial& trial);

  /// Takes the next stage, and returns the hits of each of its queries. The writes include the wait
  /// for their merges, so no configuration can defer work, and no query competes with a merge.
  std::vector<std::uint64_t> take_stage(const Heartbeat& heartbeat);

 private:
  StageResult write_up_to(std::size_t end, const Heartbeat& heartbeat);

  const WindowExperiment& experiment_;
  WindowTrial& trial_;
  RepeatableStore store_;
  datasets::Payloads payloads_;
  std::size_t written_ = 0;
};

}  // namespace varve::experiments
