#include "spatial/refiners/distance_refiner.h"

#include <fmt/core.h>

#include "rtree/entry/boxes.h"
#include "spatial/feature/access.h"
#include "spatial/geometry/outline.h"
#include "spatial/refiners/rearranged.h"
#include "spatial/refiners/window.h"
#include "spatial/text/errors.h"

namespace varve::spatial {
namespace {

std::string shape_of(const Query& query, bool is_geographic) {
  if (query.geometry) return std::string(encoded(*query.geometry));
  Box box = query.window.value_or(Box());
  const rtree::Window halves = window_of(box, is_geographic, rtree::no_box);  // It checks the box.
  if (box.west > box.east) return geometry_of_boxes(halves.parts());
  if (is_geographic)
    box = {box.west, std::max(box.south, -90.0), box.east, std::min(box.north, 90.0)};
  return geometry_of_boxes({&box, 1});
}

}  // namespace

DistanceRefiner::DistanceRefiner(const Query& query, bool is_geographic)
    : origin_(is_geographic), radius_(query.radius.value_or(rtree::infinity)) {
  if (query.near) {
    check_finite(*query.near);
    Origin::check(box_of({query.near->x, query.near->y}), is_geographic);
    origin_.reset(*query.near);
    if (query.window || query.geometry) area_.emplace(query, is_geographic, rtree::everywhere);
  } else {
    shape_ = shape_of(query, is_geographic);
    const std::optional<Box> bounds = encoded_bounds(shape_);
    has_origin_ = bounds.has_value();
    if (bounds) Origin::check(*bounds, is_geographic);
    bounds ? origin_.reset(shape_) : origin_.reset(Point());
  }
  if (!(radius_ >= 0))
    throw_invalid_argument(fmt::format("the radius is {}, and must be zero or more", radius_));
}

double DistanceRefiner::at_least(const Box& box) const {
  if (!has_origin_ || (area_ && area_->of_contents(box) == rtree::Verdict::no))
    return rtree::infinity;
  return std::min(origin_.at_least(box), farthest);
}

bool DistanceRefiner::matches(Candidate& candidate) {
  const RecordView& record = candidate.record;
  if (area_ && !area_->matches(record, record.bounds().value_or(rtree::no_box))) return false;
  candidate.distance = origin_.to(record, radius_);
  return candidate.distance <= radius_;
}

}  // namespace varve::spatial
