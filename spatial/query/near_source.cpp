#include "spatial/query/near_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "rtree/curve_index/curve_near_search.h"
#include "rtree/search/tree_near_search.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/errors.h"

namespace varve::spatial {
namespace {

std::unique_ptr<DistanceMetric> metric_from(const Point& origin, bool is_geographic) {
  check_finite(origin);
  if (!is_geographic) return plane_metric(origin);
  if (std::abs(origin.x) <= 360 && std::abs(origin.y) <= 90) return globe_metric(origin);
  throw_invalid_argument(fmt::format(
      "the point {},{} is not on the globe; the order is longitude, latitude", origin.x, origin.y));
}

}  // namespace

NearSource::NearSource(const core::Version& version, const Plan& plan, const Query& query,
                       Answer answer)
    : plan_(plan),
      fetcher_(version, plan.index()),
      fetches_all_(plan.needs_every_record(answer)),
      gives_features_(answer == Answer::features),
      radius_(query.radius.value_or(rtree::infinity)),
      metric_(metric_from(query.near.value_or(Point()), plan.is_geographic())),
      refiner_(*metric_, radius_) {
  if (!(radius_ >= 0))
    throw_invalid_argument(fmt::format("the radius is {}, and must be zero or more", radius_));
  const core::TreeView tree = version.tree(plan_.tree());
  const rtree::MinDistance& bounds = *metric_;
  if (plan_.index().is_rtree()) {
    search_ = std::make_unique<rtree::TreeNearSearch>(rtree::IndexView::of(tree), bounds, radius_);
  } else {
    search_ =
        std::make_unique<rtree::CurveNearSearch>(tree, plan_.index().comparator(), bounds, radius_);
  }
}

bool NearSource::next(const Demand& demand, Candidates& found) {
  if (fetcher_.waiting() > 0) {
    found.listed = fetcher_.fetch();
    return true;
  }
  if (!search_->horizon()) return false;
  take_entries(demand);
  found.listed = points_;
  return true;
}

/// Goes on until a match is known to be the nearest, or enough entries wait to be fetched: as many
/// as are wanted, and more once many entries have turned out not to be the nearest.
void NearSource::take_entries(const Demand& demand) {
  const std::uint64_t batch = std::max(demand.matches, taken_ / 4);
  double nearest = demand.nearest_waiting.value_or(rtree::infinity);
  points_.clear();
  while (fetcher_.has_room(batch) && search_->horizon() && search_->horizon() <= nearest) {
    const std::optional<rtree::Entry> entry = search_->step();
    if (!entry) continue;
    ++taken_;
    if (!rtree::is_point(entry->box)) {
      fetcher_.add({entry->id});
      continue;
    }
    const double distance = metric_->to_point({entry->box.west, entry->box.south});
    if (distance > radius_) continue;
    const Candidate point{.id = entry->id, .is_certain = true, .distance = distance};
    if (fetches_all_) {
      fetcher_.add(point);
    } else {
      points_.push_back(point);
      nearest = std::min(nearest, distance);
    }
  }
}

std::optional<double> NearSource::horizon() const {
  return fetcher_.waiting() > 0 ? 0 : search_->horizon();
}

Explanation NearSource::work() const {
  const auto [components, nodes, entries] = search_->visits();
  return {plan_.index().definition().name, components, nodes, entries, fetcher_.lookups()};
}

}  // namespace varve::spatial
