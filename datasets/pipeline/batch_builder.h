#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "datasets/pipeline/feature_source.h"
#include "datasets/text/id_property.h"

namespace varve::datasets {

/// Builds a `FeatureBatch` for every format except OSM. It applies the options that choose a
/// feature's id, reproject its coordinates, and skip or reject invalid features.
class BatchBuilder {
 public:
  BatchBuilder(std::string file, const ReadOptions& options)
      : file_(std::move(file)), options_(options) {}

  /// Adds a feature. `id` and `system` are what the file gives, if anything. `outline` is
  /// reprojected in place. An invalid feature throws an error without a file position, which the
  /// caller passes to `refuse`.
  void add(Place place, std::optional<Id> id, Outline& outline, std::string_view properties,
           std::string_view system = {});

  /// Counts the feature as skipped under `skip_invalid`. Otherwise throws the error with its
  /// position.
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
