#pragma once

#include <cstdint>
#include <set>

#include "datasets/output/gis_formats.h"
#include "varve/geometry.h"

namespace varve::datasets::output {

/// Works out the geometry type and the Z flag that a layer needs to hold the geometries seen.
class GeometrySurvey {
 public:
  explicit GeometrySurvey(GisFormat::Geometries allowed) : allowed_(allowed) {}

  void see(const Geometry& geometry);

  bool has_seen_none() const { return types_.empty(); }

  /// Returns `none` for mixed types. Throws, saying why, if the format cannot hold the mixture.
  GeometryType layer_type() const;

  bool layer_has_z() const { return with_z_ > 0 && (without_z_ == 0 || is_uniform()); }

  std::uint64_t with_z() const { return with_z_; }

  /// How many 2D geometries will be written with a Z of zero.
  std::uint64_t given_z() const { return layer_has_z() ? without_z_ : 0; }

 private:
  bool is_uniform() const { return allowed_ != GisFormat::Geometries::any; }

  GisFormat::Geometries allowed_;
  std::set<GeometryType> types_;
  std::uint64_t with_z_ = 0;
  std::uint64_t without_z_ = 0;
  Outline outline_;
};

}  // namespace varve::datasets::output
