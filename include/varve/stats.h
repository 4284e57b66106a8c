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
  std::uint64_t entries = 0;  ///< With those that only record a deletion.
  std::uint64_t bytes = 0;    ///< On disk.
};

/// The shape of one tree, and what it has done since the store was created.
struct TreeStats {
  std::string policy;
  /// What the policy has chosen that its spec leaves open, such as `k=3,m=2`; or `learning`.
  std::string choices;
  std::uint64_t flushes = 0;
  std::uint64_t merges = 0;
  /// Bytes of entries written by flushes and merges, over those written by flushes; 0 before the
  /// first flush.
  double write_amplification = 0;
  std::vector<RunStats> runs;  ///< Newest first.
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
  std::optional<Box> extent;  ///< Nothing if no feature has coordinates.
  std::uint32_t format_version = 0;
  /// How long writers have ever waited for flushes and merges.
  double stall_seconds = 0;
  TreeStats primary;
  std::vector<IndexStats> indexes;
  /// By name, the trees that keep what OSM change files need.
  std::map<std::string, TreeStats> side_trees;
};

}  // namespace varve
