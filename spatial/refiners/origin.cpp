#include "spatial/refiners/origin.h"

#include <fmt/core.h>

#include <algorithm>

#include "spatial/geometry/degrees.h"
#include "spatial/refiners/area.h"
#include "spatial/refiners/rearranged.h"
#include "spatial/text/errors.h"

namespace varve::spatial {
namespace {

/// A lower bound descends to parts of the shape that are this share of the size of the box that is
/// asked about, plus its distance.
constexpr double fine_share = 0.125;
constexpr int max_halvings = 16;

/// Halving an edge moves it by less than this share of its coordinates.
constexpr double halving_error = 1e-14;

Box around_rounded(const Edge& piece) {
  const Box box = piece.box();
  const double margin = halving_error * std::max({-box.west, -box.south, box.east, box.north});
  return {box.west - margin, box.south - margin, box.east + margin, box.north + margin};
}

}  // namespace

Origin::Origin(bool is_geographic)
    : is_geographic_(is_geographic),
      surface_(is_geographic ? globe_surface() : plane_surface()),
      from_shape_(surface_) {}

void Origin::check(const Box& bounds, bool is_geographic) {
  const bool is_point = rtree::is_point(bounds);
  // The shapes of real files pass a pole by a rounding error.
  const double pole = is_point ? 90 : 90.001;
  if (is_geographic && !rtree::covers({-turn, -pole, turn, pole}, bounds)) {
    throw_invalid_argument(
        fmt::format("the {} is not on the globe; the order is longitude, latitude",
                    is_point ? fmt::format("point {},{}", bounds.west, bounds.south) : "geometry"));
  }
  if (!is_point) Area::check(bounds);
}

void Origin::reset(std::string_view geometry) {
  meeting_.reset();
  metric_.reset();
  sorted_shape_ = with_parts_sorted(geometry);
  shape_.reset({sorted_shape_ ? *sorted_shape_ : geometry});
  if (rtree::is_point(shape_.bounds())) reset(centre_of(shape_.bounds()));
}

double Origin::at_least(const Box& box) const {
  if (metric_) return metric_->at_least(box);
  const double to_bounds = surface_.at_least(shape_.bounds(), box);
  if (is_fine_enough(shape_.bounds(), box, to_bounds)) return to_bounds;
  const double to_edges = node_at_least(shape_.root(), box, rtree::infinity);
  return to_bounds == 0 && to_edges > 0 && encloses_corner_of(box) ? 0 : to_edges;
}

double Origin::tightened(const Box& box, double bound) const {
  return metric_ ? metric_->tightened(box, bound) : surface_.tightened(shape_.bounds(), box, bound);
}

bool Origin::is_fine_enough(const Box& part, const Box& box, double bound) const {
  return surface_.radius_of(part) <= fine_share * (surface_.radius_of(box) + bound);
}

/// The lesser of `known` and a lower bound on the distance from the node's edges.
double Origin::node_at_least(EdgeTree::Node node, const Box& box, double known) const {
  const Box part = shape_.box_of(node);
  if (part.west > part.east) return known;
  const double bound = surface_.at_least(part, box);
  if (bound >= known || is_fine_enough(part, box, bound)) return std::min(bound, known);
  if (node.level == 0) {
    for (const Edge& edge : shape_.edges_of_run(node.position))
      known = edge_at_least(edge, box, known, 0);
    return known;
  }
  // The nearest child comes first, since it rules out most of the others.
  const auto [first, end] = shape_.children_of(node);
  const auto below = [&](std::uint32_t child) { return EdgeTree::Node{node.level - 1, child}; };
  std::uint32_t nearest = first;
  double least = rtree::infinity;
  for (std::uint32_t child = first; child < end; ++child) {
    const Box own = shape_.box_of(below(child));
    const double gap = own.west > own.east ? rtree::infinity : surface_.at_least(own, box);
    if (gap < least) nearest = child;
    least = std::min(least, gap);
  }
  known = node_at_least(below(nearest), box, known);
  for (std::uint32_t child = first; child < end; ++child) {
    if (child != nearest) known = node_at_least(below(child), box, known);
  }
  return known;
}

/// The box of a long, slanted edge comes close to much that the edge does not, so it is halved.
double Origin::edge_at_least(const Edge& edge, const Box& box, double known, int halvings) const {
  const Box part = around_rounded(edge);
  const double bound = surface_.at_least(part, box);
  if (bound >= known || halvings == max_halvings || is_fine_enough(part, box, bound))
    return std::min(bound, known);
  std::array<Edge, 2> halves = halves_of(edge);
  if (surface_.at_least(halves[1].box(), box) < surface_.at_least(halves[0].box(), box))
    std::swap(halves[0], halves[1]);
  for (const Edge& half : halves) known = edge_at_least(half, box, known, halvings + 1);
  return known;
}

bool Origin::encloses_corner_of(const Box& box) const {
  if (!shape_.may_have_area()) return false;
  const auto encloses = [&](double shift) {
    return shape_.locate(box_of({box.west + shift, box.south})) != Location::outside;
  };
  return encloses(0) ||
         (is_geographic_ &&
          std::ranges::any_of(std::array{-turn, turn, -2 * turn, 2 * turn}, encloses));
}

double Origin::to(const Point& point, double reach) {
  if (metric_) return metric_->to_point(point);
  return to(*surface_.metric_from(point), reach);
}

double Origin::to(const DistanceMetric& point, double reach) {
  if (metric_) return metric_->to_point(point.origins().front());
  return from_point_.from(point, shape_, reach);
}

double Origin::to(const RecordView& record, double reach) {
  feature_.reset(record.shape());
  if (metric_) return from_point_.from(*metric_, feature_, reach);
  if (rtree::is_point(feature_.bounds())) return to(centre_of(feature_.bounds()), reach);
  if (surface_.at_least(shape_.bounds(), feature_.bounds()) == 0) {
    using enum ShapeRefiner::Space;
    if (!meeting_) {
      meeting_ = std::make_unique<ShapeRefiner>(
          std::string(shape_.geometry()), Predicate::intersects, is_geographic_ ? globe : plane);
    }
    Candidate candidate{.id = {}, .record = record};
    if (meeting_->matches(candidate)) return 0;
  }
  return from_shape_.between(shape_, feature_, reach);
}

}  // namespace varve::spatial
