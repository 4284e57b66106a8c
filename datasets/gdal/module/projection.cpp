#include "datasets/gdal/module/projection.h"

#include <fmt/core.h>
#include <gdal_version.h>

#include <cmath>
#include <vector>

#include "datasets/gdal/module/guard.h"
#include "datasets/text/errors.h"

namespace varve::datasets::gdal {
namespace {

class OgrProjection final : public Projection {
 public:
  OgrProjection(const OGRSpatialReference& system, const char* flag)
      : name_(system.GetName() != nullptr ? system.GetName() : "its system"),
        flag_(flag),
        takes_angles_(system.IsGeographic() != 0),
        is_geocentric_(system.IsGeocentric() != 0) {
    Guard guard;
    OGRSpatialReference degrees;
    degrees.importFromEPSG(is_geocentric_ ? 4979 : 4326);
    degrees.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    transformation_.reset(OGRCreateCoordinateTransformation(&system, &degrees));
    if (!transformation_)
      throw_invalid_input(fmt::format("no way is known from '{}' to WGS 84", name_));
  }

  bool takes_angles() const override { return takes_angles_; }

  /// Z is left unchanged, unless the system is geocentric.
  void to_degrees(std::span<Point> points) override {
    if (const Point* const failed = transform(*transformation_, points)) {
      throw ErrorWithRemedy(
          fmt::format("the position {} {} lies outside '{}'; if the file is in another system, "
                      "name that with {}",
                      failed->x, failed->y, name_, flag_));
    }
  }

  void from_degrees(std::span<Point> points) override {
    if (!inverse_) {
      const Guard guard;
      inverse_.reset(transformation_->GetInverse());
      if (!inverse_) throw_invalid_input(fmt::format("no way is known from WGS 84 to '{}'", name_));
    }
    if (const Point* const failed = transform(*inverse_, points))
      throw_invalid_input(
          fmt::format("the position {} {} lies outside '{}'", failed->x, failed->y, name_));
  }

 private:
  /// Returns the first point that could not be transformed, or null.
  const Point* transform(OGRCoordinateTransformation& transformation,
                         std::span<Point> points) const {
    if (points.empty()) return nullptr;
    const std::size_t size = points.size();
    std::vector<double> x(size);
    std::vector<double> y(size);
    std::vector<double> z(size);
    std::vector<int> succeeded(size);
    for (std::size_t i = 0; i < size; ++i) {
      x[i] = points[i].x;
      y[i] = points[i].y;
      if (is_geocentric_) z[i] = points[i].z.value_or(0);
    }
    const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
    // Ignore the return value: it means "any point succeeded" in some GDAL versions, "all" in
    // others.
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)
    const std::size_t count = size;
#else
    const auto count = static_cast<int>(size);
#endif
    transformation.Transform(count, x.data(), y.data(), z.data(), succeeded.data());
    for (std::size_t i = 0; i < size; ++i) {
      Point& point = points[i];
      if (succeeded[i] == 0 || !std::isfinite(x[i]) || !std::isfinite(y[i])) return &point;
      point = {x[i], y[i], is_geocentric_ ? z[i] : point.z};
    }
    return nullptr;
  }

  std::string name_;
  std::string flag_;
  bool takes_angles_;
  bool is_geocentric_;
  std::unique_ptr<OGRCoordinateTransformation> transformation_;
  std::unique_ptr<OGRCoordinateTransformation> inverse_;
};

}  // namespace

bool needs_projection(const OGRSpatialReference& system) {
  const char* const name = system.GetName();
  // A GeoPackage says "undefined" for no system, but other programs call a real one that.
  const bool is_undefined = name != nullptr && STARTS_WITH_CI(name, "undefined") &&
                            (system.IsLocal() != 0 || STARTS_WITH_CI(name, "undefined geographic"));
  if (system.IsEmpty() || is_undefined) return false;
  OGRSpatialReference degrees;
  degrees.importFromEPSG(4326);
  degrees.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return system.IsSame(&degrees) == 0;
}

std::unique_ptr<Projection> projection_from(const OGRSpatialReference& system, const char* flag) {
  return std::make_unique<OgrProjection>(system, flag);
}

OGRSpatialReference system_named(const std::string& name) {
  const Guard guard;
  OGRSpatialReference system;
  const CSLConstList no_file_or_url = OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get();
  if (system.SetFromUserInput(name.c_str(), no_file_or_url) != OGRERR_NONE)
    throw_invalid_input(
        "it is not known; `crs` takes a code such as EPSG:3857, WKT or a PROJ string");
  system.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return system;
}

std::unique_ptr<Projection> projection_from(const std::string& name) {
  return projection_from(system_named(name));
}

}  // namespace varve::datasets::gdal
