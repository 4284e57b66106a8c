#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "core/base/mutex.h"
#include "datasets/gdal/module.h"
#include "datasets/text/json_view.h"
#include "varve/error.h"

namespace varve::datasets {

inline constexpr std::string_view wgs84 = "EPSG:4326";

/// Normalizes the name of a coordinate system. Returns `wgs84` for longitude and latitude on WGS 84
/// or a datum within about a metre of it, `EPSG:N` for any other EPSG code, and otherwise `name`.
std::string canonical_system(std::string_view name);

/// The system that the value of a `spatialReference` member names; empty if it names none.
std::string system_of_esri_reference(JsonView reference);

/// A coordinate system cannot be transformed at all, so the error is not that of a single feature.
class UnusableSystem : public Error {
 public:
  using Error::Error;
};

/// Transforms coordinates to WGS 84 degrees. Thread-safe. Loads GDAL only when a transformation is
/// needed.
class Reprojector {
 public:
  /// `system` is a result of `canonical_system`, or empty for `wgs84`. Throws for a point outside
  /// the system's domain.
  void to_degrees(std::string_view system, Outline& outline);

  /// Throws if the system cannot be used.
  bool is_projected(std::string_view system);

 private:
  gdal::Projection& projection_of(std::string_view system) VARVE_REQUIRES(mutex_);

  // Projections are shared, since each takes milliseconds to create, but are not thread-safe.
  core::Mutex mutex_;
  std::map<std::string, std::unique_ptr<gdal::Projection>, std::less<>> projections_
      VARVE_GUARDED_BY(mutex_);
};

}  // namespace varve::datasets
