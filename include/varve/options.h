#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "varve/box.h"

namespace varve {

/// How a spatial index is kept. No choice here changes an answer.
struct IndexOptions {
  /// The merge policy: `name` or `name:key=value,...`.
  std::string policy = "binomial:k=8";

  friend bool operator==(const IndexOptions&, const IndexOptions&) = default;
};

/// How a store is kept. Options are saved with the store and hold whenever it is opened.
struct Options {
  static constexpr std::uint64_t min_memory = std::uint64_t{16} << 10;

  /// Bytes for all write buffers together.
  std::uint64_t memory = std::uint64_t{256} << 20;

  /// Makes the store planar: coordinates are Cartesian, in any unit. The extent only tunes the
  /// index; data outside it is still found. Without it, coordinates are WGS 84 degrees.
  std::optional<Box> planar = std::nullopt;

  /// The merge policy of the tree that holds the features.
  std::string primary_policy = "binomial:k=8";

  /// The options of the index named `default`.
  IndexOptions index = {};

  /// The same options as a store reports them, with every policy spelled out in full. Throws if
  /// they make no sense.
  Options normalized() const;

  friend bool operator==(const Options&, const Options&) = default;
};

}  // namespace varve
