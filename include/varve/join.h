#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "varve/feature.h"
#include "varve/query.h"

namespace varve {

/// The points, geometries or features that a join finds matches for. Features may come from
/// `read_features`, or from a query on any store, including the joined store. The join reads them
/// in batches, on any of its threads. An input matches nothing if its geometry is absent or empty,
/// or is a point that is not finite.
using JoinInput = std::variant<std::vector<Point>, std::vector<Geometry>, Range<Feature>>;

/// Selects the stored features that match an input. The matches are the results of a `Query` that
/// has these members, and the input as its `geometry`.
struct JoinOptions {
  /// Reads "the stored feature PREDICATE the input". Must be `intersects` if `radius` or `nearest`
  /// is set.
  Predicate predicate = Predicate::intersects;

  /// Match the features no farther than this from the input, in metres or a planar store's units.
  std::optional<double> radius = std::nullopt;

  /// Match this many features, the closest ones. Of equally close ones, the lowest ids win.
  std::optional<std::uint64_t> nearest = std::nullopt;

  // These four apply to the stored features.
  std::vector<Condition> where = {};
  std::string filter = {};
  std::vector<GeometryKind> types = {};
  std::string index = {};

  /// Give a pair with no `id` for each input that matches nothing.
  bool keep_unmatched = false;

  /// The most results to return, for all inputs together.
  std::optional<std::uint64_t> limit = std::nullopt;

  /// For `export_join` and `to_arrow`: output only these properties of the stored features, in this
  /// order.
  std::optional<std::vector<std::string>> columns = std::nullopt;

  /// Called often with the number of inputs that are done, from any thread but never from two at
  /// once. If the callback throws, the join stops and its range rethrows the exception.
  std::function<void(std::uint64_t inputs)> on_progress = {};
};

/// An input and one stored feature that matches it.
struct JoinPair {
  std::uint64_t input = 0;           ///< The input's position, from 0.
  const Feature* feature = nullptr;  ///< The input, if it is a feature. Valid as long as the pair.
  std::optional<Id> id;              ///< The stored feature's id; unset for an unmatched input.
  std::optional<double> distance;    ///< Set if the join has `radius` or `nearest`.
};

/// An input and the number of stored features that match it.
struct JoinCount {
  std::uint64_t input = 0;           ///< The input's position, from 0.
  const Feature* feature = nullptr;  ///< The input, if it is a feature. Valid as long as the count.
  std::uint64_t count = 0;
};

}  // namespace varve
