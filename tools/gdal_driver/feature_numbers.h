#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>

#include "varve/snapshot.h"

namespace varve::gdal_driver {

/// Returns a feature's FID, the number by which GDAL knows it. The FID depends only on the id, so
/// it is the same in every store and after any write: see "Feature numbers" in docs/gdal.md. Among
/// 100 million hashed ids, the chance that any two share an FID is about 1 in 800.
std::int64_t feature_number(const Id& id);

/// Maps FIDs back to ids.
class FeatureNumbers {
 public:
  /// Returns the id that has this FID. An FID that encodes its id is decoded whether or not the
  /// feature exists. A hashed FID is looked up in a table, which the first such call builds by
  /// scanning all ids.
  std::optional<Id> id_of(std::int64_t number, const Reader& store);

  /// Must be called for every id that is written, to keep the table of hashed FIDs current.
  void see(const Id& id);

  /// Drops the table of hashed FIDs. Call it after a rollback, which may restore features.
  void forget() { hashed_.reset(); }

  /// Whether `id_of` would have to scan the store for this FID.
  bool needs_store(std::int64_t number) const;

 private:
  std::optional<std::unordered_map<std::int64_t, Id>> hashed_;
};

}  // namespace varve::gdal_driver
