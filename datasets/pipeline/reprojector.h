#pragma once

#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "core/base/mutex.h"
#include "datasets/gdal/module.h"
#include "varve/error.h"

namespace varve::datasets {

inline constexpr std::string_view wgs84 = "EPSG:4326";

/// One spelling for the many that files have: `wgs84` for longitude and latitude on WGS 84 or
/// within about a metre of it, `EPSG:N` for another code of that registry, and else the name.
std::string canonical_system(std::string_view name);

/// No coordinates can be taken out of a system: the fault is not one feature's.
class UnusableSystem : public Error {
 public:
  using Error::Error;
};

/// Turns coordinates into WGS 84 degrees, for any thread. It loads GDAL only if that takes work.
class Reprojector {
 public:
  /// `system` is canonical, or empty for `wgs84`. A point that lies outside it throws.
  void to_degrees(std::string_view system, std::span<Point> points);

  /// Throws if the system cannot be used.
  bool is_projected(std::string_view system);

 private:
  gdal::Projection& projection_of(std::string_view system) VARVE_REQUIRES(mutex_);

  core::Mutex mutex_;  // A projection is for one thread at a time, and takes milliseconds to make.
  std::map<std::string, std::unique_ptr<gdal::Projection>, std::less<>> projections_
      VARVE_GUARDED_BY(mutex_);
};

}  // namespace varve::datasets
