#include "spatial/query/window_source.h"

#include <fmt/core.h>

#include "rtree/curve_index/curve_index.h"
#include "spatial/feature/access.h"
#include "spatial/query/rearranged.h"
#include "spatial/query/shape_refiner.h"
#include "spatial/query/window.h"
#include "spatial/query/window_refiner.h"
#include "spatial/text/errors.h"

namespace varve::spatial {
namespace {

/// Differences of coordinates within it can be multiplied without overflow, so few signs need exact
/// arithmetic.
constexpr Box safe_area{-1e150, -1e150, 1e150, 1e150};

std::unique_ptr<ShapeRefiner> shape_refiner_of(const Query& query, bool is_geographic) {
  using Space = ShapeRefiner::Space;
  const Space space = is_geographic ? Space::globe : Space::plane;
  if (query.geometry) {
    if (!rtree::covers(safe_area, query.geometry->bounds().value_or(Box())))
      throw_invalid_argument(
          fmt::format("the geometry has a coordinate beyond {}", safe_area.east));
    return std::make_unique<ShapeRefiner>(std::string(encoded(*query.geometry)), query.predicate,
                                          space);
  }
  const Box box = query.window.value_or(Box());
  const rtree::Window halves = window_of(box, is_geographic, rtree::no_box);
  if (box.west <= box.east)
    return std::make_unique<ShapeRefiner>(geometry_of_boxes({&box, 1}), query.predicate, space);
  return std::make_unique<ShapeRefiner>(geometry_of_boxes(halves.parts()), query.predicate,
                                        Space::joined_globe);
}

}  // namespace

WindowSource::WindowSource(const core::Version& version, const Plan& plan, const Query& query,
                           Answer answer)
    : plan_(plan),
      fetcher_(version, plan.index()),
      fetches_all_(plan.needs_every_record(answer)),
      goes_by_boxes_(query.predicate == Predicate::envelope) {
  const core::TreeView tree = version.tree(plan_.tree());
  if (plan_.index().is_rtree()) {
    const rtree::IndexView& index_view = rtree::IndexView::of(tree);
    rtree::Region* const region = set_window(query, index_view.bounds());
    // Subtree counts are known only at the end of a search, and a limit is to stop it earlier.
    const bool may_count = answer == Answer::count && !fetches_all_ && !query.limit;
    search_ = &tree_search_.emplace(index_view, window_,
                                    may_count ? rtree::Goal::count : rtree::Goal::list, region);
  } else {
    rtree::Region* const region = set_window(query, rtree::everywhere);
    curve_search_ =
        std::make_unique<rtree::CurveSearch>(tree, plan_.index().comparator(), window_, region);
    search_ = curve_search_.get();
  }
}

rtree::Region* WindowSource::set_window(const Query& query, const Box& data) {
  if (goes_by_boxes_ || (query.window && query.predicate == Predicate::intersects)) {
    const std::optional<Box> box = query.geometry ? query.geometry->bounds() : query.window;
    if (box) window_ = window_of(*box, plan_.is_geographic(), data);
    return nullptr;
  }
  std::unique_ptr<ShapeRefiner> shape = shape_refiner_of(query, plan_.is_geographic());
  rtree::Region* const region = shape.get();
  window_ = shape->window(data);
  refiner_ = std::move(shape);
  return region;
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
  const std::uint32_t certain = goes_by_boxes_ ? met : match.certain;
  const std::uint32_t decided = fetches_all_ ? 0 : certain;
  rtree::for_each_slot(met & ~decided, [&](std::size_t slot) {
    fetcher_.add({.id = match.leaf.id(slot), .is_certain = (certain >> slot & 1) != 0});
  });
  return decided;
}

Refiner& WindowSource::refiner() {
  if (!refiner_) refiner_ = std::make_unique<WindowRefiner>(window_);
  return *refiner_;
}

Explanation WindowSource::work() const {
  const auto [components, nodes, entries] = search_->visits();
  return {plan_.index().definition().name, components, nodes, entries, fetcher_.lookups()};
}

}  // namespace varve::spatial
