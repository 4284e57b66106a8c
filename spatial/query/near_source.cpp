#include "spatial/query/near_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "rtree/curve_index/curve_near_search.h"
#include "rtree/search/tree_near_search.h"
#include "spatial/feature/record.h"
#include "spatial/geometry/edge_index.h"
#include "spatial/geometry/geometry_codec.h"
#include "spatial/text/errors.h"

namespace varve::spatial {
namespace {

bool is_farther(const Hit& a, const Hit& b) {
  return std::tie(a.distance, a.id) > std::tie(b.distance, b.id);
}

void check_origin(const Point& origin, bool is_geographic) {
  check_finite(origin);
  if (!is_geographic || (std::abs(origin.x) <= 360 && std::abs(origin.y) <= 90)) return;
  throw_invalid_argument(fmt::format(
      "the point {},{} is not on the globe; the order is longitude, latitude", origin.x, origin.y));
}

}  // namespace

NearQuery::NearQuery(const core::Version& version, const Query& query, Answer answer)
    : plan_(Schema::of(version.layout()), query),
      fetcher_(version, plan_),
      fetches_all_(answer == Answer::features || !fetcher_.can_skip()),
      origin_(query.near.value_or(Point())),
      radius_(query.radius.value_or(rtree::infinity)),
      wanted_(limit_of(query)) {
  check_origin(origin_, plan_.is_geographic());
  if (!(radius_ >= 0))
    throw_invalid_argument(fmt::format("the radius is {}, and must be zero or more", radius_));
  metric_ = plan_.is_geographic() ? globe_metric(origin_) : plane_metric(origin_);

  const core::TreeView tree = version.tree(plan_.tree());
  if (plan_.index().is_rtree()) {
    search_ =
        std::make_unique<rtree::TreeNearSearch>(rtree::IndexView::of(tree), *metric_, radius_);
  } else {
    search_ = std::make_unique<rtree::CurveNearSearch>(tree, plan_.index().comparator(), *metric_,
                                                       radius_);
  }
}

NearQuery::~NearQuery() = default;

std::optional<Hit> NearQuery::next() {
  while (!has_nearest() && search_->horizon()) measure_more();
  if (measured_.empty()) return std::nullopt;
  std::ranges::pop_heap(measured_, is_farther);
  const Hit nearest = measured_.back();
  measured_.pop_back();
  if (wanted_ > 1) --wanted_;
  return nearest;
}

/// One at the horizon itself must wait, since an equally near one may have a lower id.
bool NearQuery::has_nearest() const {
  return !measured_.empty() && measured_.front().distance < search_->horizon();
}

void NearQuery::measure_more() {
  // As many as are still wanted; more, the more have turned out not to be the ones.
  const std::uint64_t batch =
      std::min<std::uint64_t>(std::max(wanted_, taken_ / 4), Fetcher::batch_size);
  while (fetcher_.waiting() < std::max<std::uint64_t>(batch, 1) && search_->horizon() &&
         !has_nearest()) {
    const std::optional<rtree::Entry> entry = search_->step();
    if (!entry) continue;
    ++taken_;
    if (fetches_all_ || !rtree::is_point(entry->box)) {
      fetcher_.add(entry->id, false);
    } else {
      keep({entry->id, {}, metric_->to_point({entry->box.west, entry->box.south})});
    }
  }
  while (fetcher_.waiting() > 0) {
    for (const Fetcher::Fetched& feature : fetcher_.fetch())
      keep({feature.id, feature.record, distance_to(Record::read(feature.record).geometry)});
  }
}

void NearQuery::keep(const Hit& hit) {
  if (hit.distance > radius_) return;
  measured_.push_back(hit);
  std::ranges::push_heap(measured_, is_farther);
}

double NearQuery::distance_to(std::string_view geometry) {
  outline_ = decode_geometry(geometry, std::move(outline_));
  if (outline_.points.size() == 1) return metric_->to_point(outline_.points.front());
  ++refined_;
  if (!geos_) geos_ = std::make_unique<Geos>();
  const EdgeIndex shape(outline_, *geos_);
  if (is_on(shape)) return 0;

  rtree::Frontier<const Edge*> edges;
  for (const Edge& edge : shape.edges()) edges.push(metric_->at_least(edge.box()), &edge);
  double nearest = rtree::infinity;
  while (edges.horizon().value_or(nearest) < nearest) {
    const Edge* const edge = edges.pop();
    nearest = metric_->to_edge(*edge->from, *edge->to, nearest);
  }
  return nearest;
}

bool NearQuery::is_on(const EdgeIndex& shape) const {
  const auto is_at = [&](double x) {
    return shape.locate({x, origin_.y, x, origin_.y}) != Location::outside;
  };
  return is_at(origin_.x) ||
         (plan_.is_geographic() && (is_at(origin_.x - 360) || is_at(origin_.x + 360)));
}

Explanation NearQuery::explanation() const {
  const auto [components, nodes, entries] = search_->visits();
  return {
      plan_.index().definition().name, components, nodes, entries, fetcher_.lookups(), refined_};
}

}  // namespace varve::spatial
