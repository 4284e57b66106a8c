#pragma once

#include <cstdint>
#include <set>

#include "datasets/output/gis_formats.h"
#include "varve/geometry.h"

namespace varve::datasets::output {

/// Learns what a layer must be declared as, to hold some geometries.
class GeometrySurvey {
 public:
  explicit GeometrySurvey(GisFormat::Geometries allowed) : allowed_(allowed) {}

  void see(const Geometry& geometry);

  bool has_seen_none() const { return types_.empty(); }

  /// `none` for a mixture. Throws, saying why, if the format cannot hold it.
  GeometryType layer_type() const;

  bool layer_has_z() const { return with_z_ > 0 && (without_z_ == 0 || is_uniform()); }

  std::uint64_t with_z() const { return with_z_; }

  /// How many geometries get a Z that they did not have.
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
