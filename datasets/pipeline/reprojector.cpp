#include "datasets/pipeline/reprojector.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "datasets/gdal/loader.h"
#include "datasets/geometry/reprojection.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

/// The parts of a name such as `urn:ogc:def:crs:EPSG::3857` or `http://example.org/epsg/3857/`.
std::vector<std::string_view> parts_of_name(std::string_view name) {
  std::vector<std::string_view> parts;
  for (std::size_t at = 0; at < name.size(); at += parts.back().size() + 1)
    parts.push_back(name.substr(at, name.find_first_of(":/#", at) - at));
  return parts;
}

bool is_code(std::string_view part) {
  return !part.empty() && part.find_first_not_of("0123456789") == std::string_view::npos;
}

}  // namespace

std::string canonical_system(std::string_view name) {
  // WGS 84 in two and three dimensions, NAD83 and ETRS89.
  constexpr std::array degree_codes = {"4326", "4979", "4269", "4258"};
  constexpr std::array degree_names = {"CRS84", "CRS84h", "CRS83", "WGS84", "WGS 84"};
  const bool is_compound_or_definition = name.find_first_of(",+[") != std::string_view::npos;
  if (is_compound_or_definition) return std::string(name);
  const std::vector<std::string_view> parts = parts_of_name(name);
  const auto has = [&](std::string_view word) {
    return std::ranges::any_of(
        parts, [&](std::string_view part) { return spatial::equal_in_any_case(part, word); });
  };
  if (std::ranges::any_of(degree_names, has) || (has("CRS") && has("84")))
    return std::string(wgs84);

  std::string_view code;  // The last number: a version may stand before it.
  for (const std::string_view part : parts) code = is_code(part) ? part : code;
  const bool is_epsg = parts.size() == 1 || has("EPSG") || has("epsg.xml");
  if (code.empty() || !is_epsg) return std::string(name);
  if (std::ranges::find(degree_codes, code) != degree_codes.end()) return std::string(wgs84);
  return fmt::format("EPSG:{}", code);
}

std::string system_of_esri_reference(JsonView reference) {
  // Esri's own codes start above those of EPSG, and two of them are Web Mercator.
  constexpr double last_epsg_code = 32767;
  const double code =
      reference["latestWkid"].number().value_or(reference["wkid"].number().value_or(0));
  if (code <= 0) return reference["wkt"].text();
  if (code == 102100 || code == 102113) return "EPSG:3857";
  const std::string digits = fmt::format("{:.0f}", code);
  return code > last_epsg_code ? "ESRI:" + digits : canonical_system(digits);
}

void Reprojector::to_degrees(std::string_view system, Outline& outline) {
  if (system.empty() || system == wgs84) return;
  const core::MutexLock lock(mutex_);
  reproject(outline, projection_of(system));
}

bool Reprojector::is_projected(std::string_view system) {
  if (system.empty() || system == wgs84) return false;
  const core::MutexLock lock(mutex_);
  return !projection_of(system).takes_angles();
}

gdal::Projection& Reprojector::projection_of(std::string_view system) {
  auto known = projections_.find(system);
  if (known == projections_.end()) {
    try {
      known = projections_.emplace(system, gdal::load().projection(std::string(system))).first;
    } catch (const Error& error) {
      throw UnusableSystem(error.code(),
                           fmt::format("the system '{}' cannot be turned into degrees: {}",
                                       spatial::excerpt(system), error.what()));
    }
  }
  return *known->second;
}

}  // namespace varve::datasets
