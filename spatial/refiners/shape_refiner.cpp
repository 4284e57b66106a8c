#include "spatial/refiners/shape_refiner.h"

#include <algorithm>
#include <array>
#include <vector>

#include "spatial/refiners/rearranged.h"

namespace varve::spatial {
namespace {

using rtree::Verdict;

/// Enough to bring together any two longitudes within ±360 that are one meridian.
constexpr std::array<double, 5> shifts = {0, -360, 360, -720, 720};

/// More than a shift can round a longitude by.
constexpr double shift_error = 1e-12;

/// A `BoxLocator` is made once the shape's edge tree has located a box for so many bytes of the
/// shape, and this many more. By then that has cost about as much as the making.
constexpr std::size_t bytes_per_box_before_locator = 64;
constexpr std::size_t min_boxes_before_locator = 32;

/// The geometry, with its parts in an order that its edge tree can use.
std::string sorted(std::string geometry) {
  std::optional<std::string> better = with_parts_sorted(geometry);
  return std::move(better ? *better : geometry);
}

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

ShapeRefiner::ShapeRefiner(std::string shape, Predicate predicate, Space space)
    : predicate_(predicate), space_(space), shape_(sorted(std::move(shape))) {}

rtree::Window ShapeRefiner::window(const Box& data) const {
  if (shape_.tree.is_empty()) return {};
  if (!repeats_for(data)) return rtree::Window(shape_.tree.bounds());
  rtree::Window window;
  for (const double shift : shifts) {
    const Box image = shifted(shape_.tree.bounds(), shift);
    window.add({image.west - shift_error, image.south, image.east + shift_error, image.north});
  }
  return window;
}

bool ShapeRefiner::repeats_for(const Box& box) const {
  return space_ == Space::joined_globe ||
         (space_ == Space::globe &&
          (passes_antimeridian(box) || passes_antimeridian(shape_.tree.bounds())));
}

Location ShapeRefiner::locate_in_plane(const Box& box) {
  if (locator_) return locator_->locate(box);
  if (++boxes_located_ >
      min_boxes_before_locator + shape_.bytes.size() / bytes_per_box_before_locator)
    locator_.emplace(shape_.tree);
  return shape_.tree.locate(box);
}

Location ShapeRefiner::locate(const Box& box) {
  if (!repeats_for(box)) return locate_in_plane(box);
  Location deepest = Location::outside;
  for (const double shift : shifts)
    deepest = std::max(deepest, locate_in_plane(shifted(box, shift)));
  return deepest;
}

Verdict ShapeRefiner::of_subtree(const Box& box) {
  if (needs_shape_inside(predicate_) && !repeats_for(box))
    return rtree::covers(box, shape_.tree.bounds()) ? Verdict::maybe : Verdict::no;
  const Location location = locate(box);
  if (location == Location::across) return Verdict::maybe;
  return location == Location::inside && holds_in_interior(predicate_) ? Verdict::yes : Verdict::no;
}

Verdict ShapeRefiner::of_entry(const Box& box) {
  if (needs_feature_inside(predicate_) && !repeats_for(box) &&
      !rtree::covers(shape_.tree.bounds(), box))
    return Verdict::no;
  const Verdict verdict = of_subtree(box);
  // A point that is neither inside nor outside lies on the shape's edge.
  const bool takes_edge =
      predicate_ == Predicate::intersects || predicate_ == Predicate::covered_by;
  return verdict == Verdict::maybe && takes_edge && rtree::is_point(box) ? Verdict::yes : verdict;
}

bool ShapeRefiner::matches(Candidate& candidate) {
  feature_.reset(candidate.record.shape());
  // Two large shapes may search each other once for each edge, so both need their parts in order.
  const bool is_searched_often =
      shape_.tree.root().level > 0 && shape_.bytes.size() > feature_.geometry().size() / 16;
  if (auto in_order = is_searched_often ? with_parts_sorted(feature_.geometry()) : std::nullopt) {
    sorted_feature_ = std::move(*in_order);
    feature_.reset({sorted_feature_});
  }
  if (repeats_for(feature_.bounds())) return matches_repeated();
  return relate_.holds(feature_, predicate_, shape_.tree);
}

/// The side that must cover the other is repeated: no copy could be inside the other side. Whether
/// interiors meet is judged with both repeated, since either may be cut at the antimeridian.
bool ShapeRefiner::matches_repeated() {
  switch (predicate_) {
    case Predicate::contains:
    case Predicate::covers:
      return is_repeated_feature_related(predicate_, shape_.tree);
    case Predicate::equals:
      return relate_.holds(feature_, Predicate::covered_by, repeated_shape()) &&
             is_repeated_feature_related(Predicate::covers, shape_.tree);
    case Predicate::touches:
      return is_repeated_feature_related(predicate_, repeated_shape());
    case Predicate::crosses:
    case Predicate::overlaps:
      return is_repeated_feature_related(predicate_, repeated_shape()) &&
             !relate_.holds(feature_, Predicate::covered_by, repeated_shape()) &&
             !is_repeated_feature_related(Predicate::covers, shape_.tree);
    default:
      return relate_.holds(feature_, predicate_, repeated_shape());
  }
}

EdgeTree& ShapeRefiner::repeated_shape() {
  if (!repeated_shape_) repeated_shape_.emplace(shifted_copies(shape_.bytes, shifts));
  return repeated_shape_->tree;
}

/// Copies that miss the bounding box of the query's shape would add nothing, and are not made.
bool ShapeRefiner::is_repeated_feature_related(Predicate predicate, EdgeTree& shape) {
  std::vector<double> needed;
  for (const double shift : shifts) {
    if (rtree::meet(shifted(feature_.bounds(), shift), shape_.tree.bounds()))
      needed.push_back(shift);
  }
  if (needed.empty()) return false;
  if (needed == std::vector{0.0}) return relate_.holds(feature_, predicate, shape);
  OwnShape copies(shifted_copies(feature_.geometry(), needed));
  return relate_.holds(copies.tree, predicate, shape);
}

}  // namespace varve::spatial
