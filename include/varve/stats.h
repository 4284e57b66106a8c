#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "varve/box.h"
#include "varve/query.h"

namespace varve {

struct RunStats {
  std::uint32_t level = 0;
  std::uint64_t components = 0;
  std::uint64_t entries = 0;  ///< Includes tombstones and negative index entries.
  std::uint64_t bytes = 0;    ///< On disk.
};

/// The runs of one tree, and its counters since the store was created.
struct TreeStats {
  std::string policy;
  /// The parameters that the policy has tuned by itself because its spec omits them, such as
  /// `k=3,m=2`; `learning` while it is still tuning.
  std::string choices;
  std::uint64_t flushes = 0;
  std::uint64_t merges = 0;
  /// The bytes of entries written by flushes and merges, divided by the bytes written by flushes
  /// alone; 0 before the first flush.
  double write_amplification = 0;
  std::vector<RunStats> runs;  ///< Newest first.

  /// The bytes of the runs, split into what a merge of them all would keep and what it would free.
  /// The split is estimated from a sample, to within about 5% of their sum.
  std::uint64_t live_bytes = 0;
  std::uint64_t dead_bytes = 0;
};

struct IndexStats : TreeStats {
  std::string name;
  std::string comparator;
  std::string partitioner;
  std::string maintenance;
  std::string structure;
  std::vector<Condition> where;
};

struct Stats {
  std::uint64_t features = 0;
  std::uint64_t bytes = 0;    ///< On disk, logs included.
  std::optional<Box> extent;  ///< Unset if no feature has coordinates.
  std::uint32_t format_version = 0;
  /// The total time that writes have stalled for flushes and merges since the store was created.
  double stall_seconds = 0;
  TreeStats primary;
  std::vector<IndexStats> indexes;
  /// The trees that hold the data needed to apply OSM change files, by name.
  std::map<std::string, TreeStats> side_trees;

  /// Whether features are found by property without a scan. See `Options::tag_index`.
  bool tag_index = false;

  /// The sums of `TreeStats::live_bytes` and `TreeStats::dead_bytes` over all trees.
  std::uint64_t live_bytes = 0;
  std::uint64_t dead_bytes = 0;
};

}  // namespace varve
