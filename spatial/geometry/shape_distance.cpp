#include "spatial/geometry/shape_distance.h"

#include <algorithm>

#include "core/base/frontier.h"
#include "spatial/geometry/edge_index.h"
#include "spatial/geometry/geometry_codec.h"

namespace varve::spatial {

double ShapeDistance::to(std::string_view geometry) {
  outline_ = decode_geometry(geometry, std::move(outline_));
  const EdgeIndex shape(outline_, geos_ ? *geos_ : geos_.emplace());
  const auto is_on_shape = [&](const Point& place) {
    return shape.locate({place.x, place.y, place.x, place.y}) != Location::outside;
  };
  if (std::ranges::any_of(metric_.origins(), is_on_shape)) return 0;

  core::Frontier<const Edge*> edges;
  for (const Edge& edge : shape.edges()) edges.push(metric_.at_least(edge.box()), &edge);
  double nearest = rtree::infinity;
  while (edges.horizon().value_or(nearest) < nearest) {
    const Edge* const edge = edges.pop();
    nearest = metric_.to_edge(*edge->from, *edge->to, nearest);
  }
  return nearest;
}

}  // namespace varve::spatial
