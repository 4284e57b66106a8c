#include "datasets/pipeline/batch_builder.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "datasets/pipeline/reprojector.h"
#include "datasets/text/errors.h"
#include "spatial/geometry/degrees.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

bool might_be_degrees(const Point& point) {
  return std::abs(point.x) <= 180 && std::abs(point.y) <= 90;
}

}  // namespace

void BatchBuilder::add(Place place, std::optional<Id> id, Outline& outline,
                       std::string_view properties, std::string_view system) {
  if (options_.is_crs_projected && !outline.points.empty() &&
      std::ranges::all_of(outline.points, might_be_degrees))
    warn("coordinates that look like degrees were read in the units of `crs`");
  if (options_.is_geographic)
    options_.reprojector->to_degrees(options_.crs.empty() ? system : options_.crs, outline);
  const Geometry geometry(outline);
  if (const std::optional<Box> bounds = options_.is_geographic ? geometry.bounds() : std::nullopt) {
    constexpr std::string_view remedy =
        "if the file is projected, name its system with `crs`, or keep its units in a store made "
        "with `planar`";
    if (const auto fault = spatial::why_not_degrees(*bounds, remedy))
      throw ErrorWithRemedy("it has " + *fault);
  }
  if (!options_.id_property.empty()) id = id_from(properties);
  batch_.add(options_.new_ids ? std::nullopt : id, geometry, properties);
  batch_.places.push_back(place);
}

Id BatchBuilder::id_from(std::string_view properties) {
  std::optional<Id> id = id_reader_.read(properties, options_.id_property);
  if (!id) {
    throw ErrorWithRemedy(
        fmt::format("it has no value for `id_property` '{}'; its properties are {}",
                    options_.id_property, spatial::excerpt(properties)));
  }
  return std::move(*id);
}

void BatchBuilder::refuse(Place place, const Error& error) {
  const std::string_view cause = error.what();
  std::string message = fmt::format("{}: {}", place.in(file_), cause);
  const bool may_skip = dynamic_cast<const UnusableSystem*>(&error) == nullptr;
  if (may_skip && options_.skip_invalid) {
    if (batch_.skipped["invalid"]++ < max_faults_shown) batch_.faults.push_back(std::move(message));
    return;
  }
  const bool has_remedy = dynamic_cast<const ErrorWithRemedy*>(&error) != nullptr;
  if (may_skip && !has_remedy) message += " (`skip_invalid` leaves such features out)";
  throw Error(error.code() == ErrorCode::limit_exceeded ? error.code() : ErrorCode::invalid_input,
              message);
}

}  // namespace varve::datasets
