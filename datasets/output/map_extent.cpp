#include "datasets/output/map_extent.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "spatial/geometry/degrees.h"
#include "spatial/geometry/outline.h"

namespace varve::datasets::output {
namespace {

constexpr double metres_in_a_degree = 110'574;  // Of latitude, where it is shortest.

/// With no wider gap between the results, the usual map of the world is the better one.
constexpr double least_gap_in_degrees = 60;

void widen(std::optional<Box>& box, const Box& by) {
  box = !box ? by
             : Box{std::min(box->west, by.west), std::min(box->south, by.south),
                   std::max(box->east, by.east), std::max(box->north, by.north)};
}

/// The length of a unit of x as a share of a unit of y, in the middle of the box.
double stretch_in(const Box& box, bool is_planar) {
  const double latitude = std::min(std::abs(box.south + box.north) / 2, 89.0);
  return is_planar ? 1 : std::cos(latitude * std::numbers::pi / 180);
}

double longer_side(const Box& box, bool is_planar) {
  return std::max((box.east - box.west) * stretch_in(box, is_planar), box.north - box.south);
}

Box grown(const Box& box, double x, double y, bool is_planar) {
  Box wider{box.west - x, box.south - y, box.east + x, box.north + y};
  if (is_planar) return std::isfinite(longer_side(wider, true)) ? wider : box;
  wider.south = std::max(wider.south, -90.0);
  wider.north = std::min(wider.north, 90.0);
  if (wider.east - wider.west >= spatial::turn) {
    wider.west = -spatial::half_turn;
    wider.east = spatial::half_turn;
  }
  return wider;
}

/// The box of the query's point, window or shape, with its radius.
std::optional<Box> place_of(const Contents& contents) {
  MapExtent extent(contents.is_planar);
  extent.add(contents.asked);
  const std::optional<Box> box = extent.box();
  if (!box || contents.query == nullptr || !contents.query->radius) return box;
  const double reach = *contents.query->radius / (contents.is_planar ? 1 : metres_in_a_degree);
  return grown(*box, reach / stretch_in(*box, contents.is_planar), reach, contents.is_planar);
}

/// Whether the results are of interest where they meet the query's place, rather than as a whole.
bool is_about_its_place(const Query& query) {
  return (query.radius || (!query.near && !query.nearest)) &&
         query.predicate != Predicate::contains && query.predicate != Predicate::covers;
}

}  // namespace

void MapExtent::add(const Geometry& geometry) {
  const std::optional<Box> bounds = geometry.bounds();
  if (!bounds) return;
  if (is_planar_ || bounds->east - bounds->west <= spatial::half_turn) return add(*bounds);

  // Its parts may lie on both sides of the antimeridian.
  outline_ = geometry.outline(std::move(outline_));
  for (spatial::OutlineReader reader(outline_); reader.has_parts();) {
    const Outline::Part part = reader.part();
    if (!spatial::holds_points(part.type)) continue;
    std::optional<Box> box;
    for (const Point& at : reader.points(part.size)) widen(box, {at.x, at.y, at.x, at.y});
    if (box) add(*box);
  }
}

void MapExtent::add(Box box) {
  widen(whole_, box);
  if (is_planar_) return;
  const double shift = spatial::turn * std::floor((box.west + spatial::half_turn) / spatial::turn);
  box.west -= shift;
  box.east -= shift;
  widen(by_degree_[static_cast<std::size_t>(std::clamp(box.west + spatial::half_turn, 0.0, 359.0))],
        box);
}

std::optional<Box> MapExtent::box() const {
  if (!whole_ || is_planar_ || whole_->east - whole_->west <= spatial::half_turn) return whole_;
  double reached = -spatial::half_turn - spatial::turn;
  for (const std::optional<Box>& span : by_degree_) {
    if (span) reached = std::max(reached, span->east - spatial::turn);
  }
  Box box{-spatial::half_turn, whole_->south, spatial::half_turn, whole_->north};
  double widest = least_gap_in_degrees;
  for (const std::optional<Box>& span : by_degree_) {
    if (!span) continue;
    if (span->west - reached > widest) {
      widest = span->west - reached;
      box.west = span->west;
      box.east = std::max(reached + spatial::turn, span->west);
    }
    reached = std::max(reached, span->east);
  }
  return box;
}

MapFrames frames_of(const MapExtent& results, const Contents& contents) {
  constexpr Box world{-180, -90, 180, 90};
  const std::optional<Box> found = results.box();
  const std::optional<Box> place = place_of(contents);
  if (!found) return {place.value_or(world), place.value_or(world)};
  if (!place) return {*found, *found};

  const double found_size = longer_side(*found, contents.is_planar);
  const double place_size = longer_side(*place, contents.is_planar);
  MapExtent both = results;
  if (place_size <= 4 * found_size) {
    both.add(*place);
  } else if (contents.asked.as_point()) {
    both.add(contents.asked);
  }
  const Box everything = both.box().value_or(*found);
  const bool overflows = place_size > 0 && found_size > 2 * place_size &&
                         contents.query != nullptr && is_about_its_place(*contents.query);
  return {overflows ? *place : everything, everything};
}

Box surroundings_of(const Box& opening, bool is_planar) {
  const double stretch = stretch_in(opening, is_planar);
  const double width = (opening.east - opening.west) * stretch;
  const double height = opening.north - opening.south;
  // The page shows 0.005 degrees or 100 units around a lone point.
  const double around_a_point = width > 0 || height > 0 ? 0 : 100;
  const double least = is_planar ? around_a_point : 0.005;
  const double shown_width = 1.4 * std::max({width, 2 * height, 2 * least});
  double shown_height = 1.4 * std::max({height, 1.25 * width, 1.25 * least});
  if (!is_planar) {
    // The page is true to scale at the latitude in view that is nearest to the equator.
    const double nearest =
        std::max((std::abs(opening.south + opening.north) - shown_height) / 2, 0.0);
    shown_height *= stretch_in({0, nearest, 0, nearest}, false) / stretch;
  }
  return grown(opening, (shown_width - width) / 2 / stretch, (shown_height - height) / 2,
               is_planar);
}

}  // namespace varve::datasets::output
