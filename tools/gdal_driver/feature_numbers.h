#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>

#include "varve/snapshot.h"

namespace varve::gdal_driver {

/// GDAL knows a feature by a number, its FID. That follows from the id alone, so it is the same in
/// every store and after any write: see "Feature numbers" in docs/gdal.md.
std::int64_t feature_number(const Id& id);

/// The way back from numbers to ids.
class FeatureNumbers {
 public:
  /// The id that has this number, whether or not it is in the store. The first number that is a
  /// hash takes a pass over the store's ids.
  std::optional<Id> id_of(std::int64_t number, const Reader& store);

  /// To be told of every id that is written.
  void see(const Id& id);

  /// For when features may have come back without being written.
  void forget() { hashed_.reset(); }

  /// Whether `id_of` needs the store for that.
  bool needs_store(std::int64_t number) const;

 private:
  std::optional<std::unordered_map<std::int64_t, Id>> hashed_;
};

}  // namespace varve::gdal_driver
