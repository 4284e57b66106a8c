#include "spatial/query/near_source.h"

#include <algorithm>

#include "rtree/curve_index/curve_near_search.h"
#include "rtree/search/tree_near_search.h"

namespace varve::spatial {

NearSource::NearSource(const core::Version& version, const Plan& plan, const Query& query,
                       Answer answer)
    : plan_(plan),
      fetcher_(version, plan.index()),
      fetches_all_(plan.needs_every_record(answer)),
      gives_features_(answer == Answer::features),
      refiner_(query, plan.is_geographic()) {
  const core::TreeView tree = version.tree(plan_.tree());
  if (plan_.index().is_rtree()) {
    // The points of one spot are equally near, and all match unless their records decide.
    const bool are_spots_alike = !plan.is_filtered() && !plan.index().is_lazy() &&
                                 !(query.near && (query.window || query.geometry));
    search_ = std::make_unique<rtree::TreeNearSearch>(
        rtree::IndexView::of(tree), refiner_, refiner_.reach(),
        are_spots_alike ? limit_of(query) : UINT64_MAX);
  } else {
    search_ = std::make_unique<rtree::CurveNearSearch>(tree, plan_.index().comparator(), refiner_,
                                                       refiner_.reach());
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
    if (!refiner_.is_decided_by(entry->box)) {
      fetcher_.add({entry->id});
      continue;
    }
    const std::optional<double> distance = refiner_.distance_to(centre_of(entry->box));
    if (!distance) continue;
    const Candidate point{.id = entry->id, .is_certain = true, .distance = distance};
    if (fetches_all_) {
      fetcher_.add(point);
    } else {
      points_.push_back(point);
      nearest = std::min(nearest, *distance);
    }
  }
}

std::optional<double> NearSource::horizon() const {
  return fetcher_.waiting() > 0 ? 0 : search_->horizon();
}

Explanation NearSource::work() const { return fetcher_.work_after(search_->visits()); }

}  // namespace varve::spatial
