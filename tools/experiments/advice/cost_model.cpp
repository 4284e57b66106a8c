#include "tools/experiments/advice/cost_model.h"

namespace varve::experiments {
namespace {

// All costs are in nanoseconds. They were fitted to measured runs by least squares, and
// tools/check-cost-model shows how well they still hold.

/// For one entry that a merge of the index reads, beside the cost of its bytes.
double merged_entry_cost(const IndexOptions& index) {
  if (index.structure == "btree") return 65;
  const double curve = index.comparator == "simple" ? 0 : 27;
  if (index.partitioner == "none") return 45 + curve;
  // A partitioner reads the entries twice, and all but `size` also search for their cuts.
  double cutting = 20;
  if (index.partitioner == "str") cutting = 185;
  if (index.partitioner == "rstar-grove") cutting = 270;
  return 45 + 2 * curve + cutting;
}

/// In microseconds.
double times(std::uint64_t count, double nanoseconds) {
  return static_cast<double>(count) * nanoseconds / 1000;
}

double search_cost(const QueryWork& work, const IndexOptions& index) {
  if (index.structure == "btree") {
    return times(work.queries, 3200) + times(work.components, 70) + times(work.nodes, 115) +
           times(work.entries, 47);
  }
  return times(work.queries, 230) + times(work.components, 55) + times(work.nodes, 21) +
         times(work.entries, 0.56);
}

}  // namespace

double cost_of(const WriteWork& work, const IndexOptions& index, double job_share) {
  const bool is_lazy = index.maintenance == "lazy";
  // A lazy index also looks up a sample of each merge, or all of a small one.
  const double lookups =
      is_lazy ? times(work.thinned_entries, 340) + job_share * times(work.jobs, 50'000)
              : times(work.moves, 750);
  return times(work.writes, 2370) + times(work.bytes, 1.5) + lookups +
         times(work.merged_entries, merged_entry_cost(index)) +
         job_share * (times(work.jobs, 95'000) + times(work.files, 32'000));
}

double cost_of(const QueryWork& work, const IndexOptions& index) {
  // Lookups are made in batches, whose first costs the most.
  return search_cost(work, index) + times(work.with_lookups, 500) + times(work.lookups, 290) +
         times(work.refined, 770) + times(work.shape_points, 30) + times(work.shape_tests, 52);
}

}  // namespace varve::experiments
