#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "datasets/pipeline/feature_source.h"
#include "datasets/text/id_property.h"

namespace varve::datasets {

/// Applies the options that hold for every format but OSM: where a feature's id comes from, what
/// system its coordinates are in, and what becomes of it if it is invalid.
class BatchBuilder {
 public:
  BatchBuilder(std::string file, const ReadOptions& options)
      : file_(std::move(file)), options_(options) {}

  /// `id` and `system` are what the file says, if anything. The outline is reprojected in place.
  /// What is wrong with the feature throws, with no place, for the caller to pass to `refuse`.
  void add(Place place, std::optional<Id> id, Outline& outline, std::string_view properties,
           std::string_view system = {});

  /// Counts an invalid feature if such are to be skipped, and otherwise throws with its place.
  void refuse(Place place, const Error& error);

  void warn(const std::string& warning) { ++batch_.warnings[warning]; }

  FeatureBatch finish() { return std::move(batch_); }

 private:
  Id id_from(std::string_view properties);

  std::string file_;
  const ReadOptions& options_;
  IdPropertyReader id_reader_;
  FeatureBatch batch_;
};

}  // namespace varve::datasets
