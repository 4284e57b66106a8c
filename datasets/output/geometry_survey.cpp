#include "datasets/output/geometry_survey.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "datasets/text/errors.h"
#include "spatial/geometry/outline.h"

namespace varve::datasets::output {

void GeometrySurvey::see(const Geometry& geometry) {
  outline_ = geometry.outline(std::move(outline_));
  if (outline_.parts.empty() || (outline_.points.empty() && is_uniform())) return;
  types_.insert(geometry.type());
  const auto has_z = [](const Point& point) { return point.z.has_value(); };
  ++(std::ranges::any_of(outline_.points, has_z) ? with_z_ : without_z_);
}

GeometryType GeometrySurvey::layer_type() const {
  if (types_.empty()) return GeometryType::none;
  const GeometryType last = *types_.rbegin();
  if (allowed_ != GisFormat::Geometries::one_kind) {
    const bool is_alike = types_.size() == 1 && (with_z_ == 0 || layer_has_z());
    return is_alike ? last : GeometryType::none;
  }
  const bool is_multiple = last > GeometryType::polygon;
  const bool is_one_kind = types_.size() == 1 || (types_.size() == 2 && is_multiple &&
                                                  spatial::element_type(last) == *types_.begin());
  if (is_one_kind && last != GeometryType::geometry_collection) return last;
  std::vector<std::string_view> names(types_.size());
  std::ranges::transform(types_, names.begin(), spatial::type_name);
  throw_invalid_input(fmt::format(
      "the format holds only points, only lines or only polygons, and the results have {}; choose "
      "one with `type`, or write a GeoPackage (.gpkg), which holds them all",
      fmt::join(names, ", ")));
}

}  // namespace varve::datasets::output
