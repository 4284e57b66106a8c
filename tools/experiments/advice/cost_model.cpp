#include "tools/experiments/advice/cost_model.h"

namespace varve::experiments {
namespace {

// All costs are in nanoseconds. They were fitted to measured runs by least squares, and
// tools/check-cost-model shows how well they still hold.

/// For one entry that a merge of the index reads.
double merged_entry_cost(const IndexOptions& index) {
  const double stale_check = index.maintenance == "lazy" ? 100 : 0;
  if (index.structure == "btree") return 40 + stale_check;
  const double curve = index.comparator == "simple" ? 0 : 10;
  if (index.partitioner == "none") return 40 + curve + stale_check;
  // A partitioner reads the entries twice, and the last two also choose cuts.
  const double cutting = index.partitioner == "size" ? 20 : index.partitioner == "str" ? 60 : 100;
  return 40 + 2 * curve + cutting + stale_check;
}

double times(std::uint64_t count, double nanoseconds) {
  return static_cast<double>(count) * nanoseconds / 1000;
}

}  // namespace

double cost_of(const WriteWork& work, const IndexOptions& index, double file_share) {
  return times(work.writes, 700) + times(work.moves, index.maintenance == "lazy" ? 0 : 500) +
         times(work.bytes, 1) + times(work.files, 70'000 * file_share) +
         times(work.merged_entries, merged_entry_cost(index));
}

double cost_of(const QueryWork& work, const IndexOptions& index) {
  const bool is_tree = index.structure == "rtree";
  return times(work.queries, 200) + times(work.components, is_tree ? 30 : 1000) +
         times(work.nodes, is_tree ? 30 : 300) + times(work.entries, is_tree ? 0.1 : 20) +
         times(work.lookups, 150) + times(work.refined, 100) + times(work.shapes, 1000) +
         times(work.shape_points, 10) + times(work.shape_nodes, 300);
}

}  // namespace varve::experiments
