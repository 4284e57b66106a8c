#include "spatial/query/window_source.h"

#include "rtree/curve_index/curve_index.h"

namespace varve::spatial {
namespace {

Box bounds_of_index(const core::Version& version, const Plan& plan) {
  if (!plan.index().is_rtree()) return rtree::everywhere;
  return rtree::IndexView::of(version.tree(plan.tree())).bounds();
}

}  // namespace

WindowSource::WindowSource(const core::Version& version, const Plan& plan, const Query& query,
                           Answer answer)
    : plan_(plan),
      fetcher_(version, plan.index()),
      fetches_all_(plan.needs_every_record(answer)),
      area_(query, plan.is_geographic(), bounds_of_index(version, plan)) {
  const core::TreeView tree = version.tree(plan_.tree());
  if (plan_.index().is_rtree()) {
    // Subtree counts are known only at the end of a search, and a limit is to stop it earlier.
    const bool may_count = answer == Answer::count && !fetches_all_ && !query.limit;
    search_ =
        &tree_search_.emplace(rtree::IndexView::of(tree), area_.window(),
                              may_count ? rtree::Goal::count : rtree::Goal::list, area_.region());
  } else {
    curve_search_ = std::make_unique<rtree::CurveSearch>(tree, plan_.index().comparator(),
                                                         area_.window(), area_.region());
    search_ = curve_search_.get();
  }
}

bool WindowSource::next(const Demand& demand, Candidates& found) {
  if (has_search_ended_ || !fetcher_.has_room(demand.matches)) {
    if (fetcher_.waiting() == 0) return false;
    found.listed = fetcher_.fetch();
  } else if (const rtree::LeafMatch* const match = search_->next()) {
    found.leaf = &match->leaf;
    found.slots = fetches_all_ || match->uncertain != 0 ? queue_for_fetch(*match) : match->certain;
  } else {
    has_search_ended_ = true;
    found.counted = search_->counted();
  }
  return true;
}

std::uint32_t WindowSource::queue_for_fetch(const rtree::LeafMatch& match) {
  const std::uint32_t met = match.certain | match.uncertain;
  const std::uint32_t certain = area_.goes_by_boxes() ? met : match.certain;
  const std::uint32_t decided = fetches_all_ ? 0 : certain;
  rtree::for_each_slot(met & ~decided, [&](std::size_t slot) {
    fetcher_.add({.id = match.leaf.id(slot), .is_certain = (certain >> slot & 1) != 0});
  });
  return decided;
}

Explanation WindowSource::work() const { return fetcher_.work_after(search_->visits()); }

}  // namespace varve::spatial
