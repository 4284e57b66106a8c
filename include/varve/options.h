#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "varve/box.h"
#include "varve/query.h"

namespace varve {

/// The settings of a spatial index. None of them changes the results of a query; docs/tuning.md
/// describes their costs.
struct IndexOptions {
  /// The merge policy: `name` or `name:key=value,...`.
  std::string policy = "binomial:k=8";

  /// The order of entries: `hilbert`, `zorder` or `simple`.
  std::string comparator = "hilbert";

  /// How a merge's output is cut into components: `size`, `str`, `rstar-grove` or `none`. Empty
  /// means `size` under a leveled policy, which needs a partitioner, and otherwise `none`.
  std::string partitioner = {};

  /// `eager` looks up the old feature on each write; `lazy` checks each hit of a query instead.
  std::string maintenance = "eager";

  /// `rtree`, or `btree` for a B+-tree on the comparator's curve.
  std::string structure = "rtree";

  friend bool operator==(const IndexOptions&, const IndexOptions&) = default;
};

/// A named spatial index. The name is one word of at most 64 bytes.
struct IndexDefinition {
  std::string name;
  IndexOptions options = {};

  /// Makes the index partial: it holds only the features that satisfy all these conditions.
  std::vector<Condition> where = {};

  friend bool operator==(const IndexDefinition&, const IndexDefinition&) = default;
};

/// The settings of a store. They are saved with the store and apply whenever it is opened.
struct Options {
  static constexpr std::uint64_t min_io_rate = std::uint64_t{64} << 10;
  static constexpr std::uint64_t min_memory = std::uint64_t{16} << 10;

  /// Bytes for all write buffers together.
  std::uint64_t memory = std::uint64_t{256} << 20;

  /// If set, the store is planar: coordinates are Cartesian, in any unit. The box is the expected
  /// extent, and only tunes the index; data outside it is still found. If unset, coordinates are
  /// WGS 84 degrees.
  std::optional<Box> planar = std::nullopt;

  /// The merge policy of the tree that holds the features.
  std::string primary_policy = "min-latency:k=8";

  /// The options of the index named `default`.
  IndexOptions index = {};

  /// How the primary tree's runs are cut into components under a stack policy: `none`, `size`,
  /// `local-range` or `global-range`. With partitioned runs a merge needs little free disk, and
  /// moves a component that overlaps no other instead of rewriting it.
  std::string primary_partitioner = "none";

  /// How the merges of all trees share the machine: `greedy`, `fair`, `single` or `gear`.
  std::string scheduler = "greedy";

  /// When writes stall for merges: with `global`, once a tree has twice the runs that its policy
  /// expects; with `level`, once any one level has twice its expected runs.
  std::string component_limit = "global";

  /// The most bytes a second that flushes and merges write together; zero for no limit.
  std::uint64_t io_rate = 0;

  /// Whether features can be found by a property without a scan. Turn it off for a store whose
  /// properties are never searched, which then takes a little less space and time to write. A store
  /// of format version 1 has no tag index until it is upgraded.
  bool tag_index = true;

  /// When replaced and erased entries exceed this percentage of a tree, all runs of the tree are
  /// merged, unless the tree's policy is `none`. The range is 1 to 100, and 100 leaves all merging
  /// to the policies. A store of format version 1 keeps the default until it is upgraded.
  std::uint32_t max_dead_percent = 50;

  /// Returns these options as a store would report them, with every policy spelled out in full.
  /// Throws `invalid_argument` if an option is invalid.
  Options normalized() const;

  friend bool operator==(const Options&, const Options&) = default;
};

}  // namespace varve
