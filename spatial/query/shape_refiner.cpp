#include "spatial/query/shape_refiner.h"

#include <algorithm>
#include <array>
#include <iterator>

#include "spatial/geometry/geometry_codec.h"

namespace varve::spatial {
namespace {

using rtree::Verdict;

/// Enough to bring together any two longitudes within ±360 that are one meridian.
constexpr std::array<double, 5> shifts = {0, -360, 360, -720, 720};

/// More than a shift can round a longitude by.
constexpr double shift_error = 1e-12;

bool passes_antimeridian(const Box& box) { return box.west < -180 || box.east > 180; }

Box shifted(const Box& box, double shift) {
  return {box.west + shift, box.south, box.east + shift, box.north};
}

/// Whether the feature must lie in the shape, and whether the shape must lie in the feature.
bool needs_feature_inside(Predicate predicate) {
  return predicate == Predicate::within || predicate == Predicate::covered_by ||
         predicate == Predicate::equals;
}
bool needs_shape_inside(Predicate predicate) {
  return predicate == Predicate::contains || predicate == Predicate::covers ||
         predicate == Predicate::equals;
}

bool holds_in_interior(Predicate predicate) {
  return predicate == Predicate::intersects || predicate == Predicate::within ||
         predicate == Predicate::covered_by;
}

}  // namespace

ShapeRefiner::ShapeRefiner(Outline shape, Predicate predicate, Space space)
    : outline_(std::move(shape)), predicate_(predicate), space_(space), edges_(outline_, geos_) {
  edges_.make_grid();
}

rtree::Window ShapeRefiner::window(const Box& data) const {
  if (edges_.edges().empty()) return {};
  if (!repeats_for(data)) return rtree::Window(edges_.bounds());
  rtree::Window window;
  for (const double shift : shifts) {
    const Box image = shifted(edges_.bounds(), shift);
    window.add({image.west - shift_error, image.south, image.east + shift_error, image.north});
  }
  return window;
}

bool ShapeRefiner::repeats_for(const Box& box) const {
  return space_ == Space::joined_globe ||
         (space_ == Space::globe &&
          (passes_antimeridian(box) || passes_antimeridian(edges_.bounds())));
}

Location ShapeRefiner::locate(const Box& box) const {
  if (!repeats_for(box)) return edges_.locate(box);
  Location deepest = Location::outside;
  for (const double shift : shifts) deepest = std::max(deepest, edges_.locate(shifted(box, shift)));
  return deepest;
}

Verdict ShapeRefiner::of_subtree(const Box& box) {
  if (needs_shape_inside(predicate_) && !repeats_for(box) && !rtree::covers(box, edges_.bounds()))
    return Verdict::no;
  const Location location = locate(box);
  if (location == Location::across) return Verdict::maybe;
  return location == Location::inside && holds_in_interior(predicate_) ? Verdict::yes : Verdict::no;
}

Verdict ShapeRefiner::of_entry(const Box& box) {
  if (needs_feature_inside(predicate_) && !repeats_for(box) && !rtree::covers(edges_.bounds(), box))
    return Verdict::no;
  const Verdict verdict = of_subtree(box);
  // A point that is neither inside nor outside lies on the shape's edge.
  const bool takes_edge =
      predicate_ == Predicate::intersects || predicate_ == Predicate::covered_by;
  return verdict == Verdict::maybe && takes_edge && rtree::is_point(box) ? Verdict::yes : verdict;
}

bool ShapeRefiner::matches(Candidate& candidate) {
  const std::string_view geometry = candidate.record.geometry();
  candidate_ = decode_geometry(geometry, std::move(candidate_));
  const bool repeats = repeats_for(encoded_bounds(geometry).value_or(Box()));
  if (predicate_ == Predicate::intersects) {
    return std::ranges::any_of(geos_.parts(candidate_), [&](const Geos::Shape& part) {
      return geos_.holds(part, predicate_, repeats ? repeated_shape() : shape());
    });
  }
  if (repeats) return matches_repeated();
  return geos_.holds(geos_.whole(geos_.parts(candidate_)), predicate_, shape());
}

/// Only the side that may be the larger one is repeated: no copy could be inside the other side.
bool ShapeRefiner::matches_repeated() {
  const auto feature_is = [this](Predicate predicate) {
    return geos_.holds(geos_.whole(geos_.parts(candidate_)), predicate, repeated_shape());
  };
  const auto repeated_feature_is = [this](Predicate predicate) {
    return geos_.holds(repeated(candidate_), predicate, shape());
  };
  switch (predicate_) {
    case Predicate::contains:
    case Predicate::covers:
      return repeated_feature_is(predicate_);
    case Predicate::equals:
      return feature_is(Predicate::covered_by) && repeated_feature_is(Predicate::covers);
    case Predicate::crosses:
    case Predicate::overlaps:
      return feature_is(predicate_) && !repeated_feature_is(Predicate::covers);
    default:
      return feature_is(predicate_);
  }
}

Geos::Shape ShapeRefiner::repeated(const Outline& outline) {
  std::vector<Geos::Shape> copies;
  for (const double shift : shifts)
    std::ranges::move(geos_.parts(outline, shift), std::back_inserter(copies));
  return geos_.whole(std::move(copies));
}

const Geos::Prepared& ShapeRefiner::shape() {
  if (!shape_) shape_ = geos_.prepare(geos_.whole(geos_.parts(outline_)));
  return *shape_;
}

const Geos::Prepared& ShapeRefiner::repeated_shape() {
  if (!repeated_shape_) repeated_shape_ = geos_.prepare(repeated(outline_));
  return *repeated_shape_;
}

}  // namespace varve::spatial
