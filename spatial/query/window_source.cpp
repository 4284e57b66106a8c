#include "spatial/query/window_source.h"

#include <fmt/core.h>

#include <cmath>

#include "rtree/curve_index/curve_index.h"
#include "spatial/feature/record.h"
#include "spatial/geometry/degrees.h"
#include "spatial/query/shape_filter.h"
#include "spatial/query/window_refiner.h"
#include "spatial/text/errors.h"

namespace varve::spatial {
namespace {

std::unique_ptr<ShapeFilter> filter_of(const Query& query, bool is_geographic) {
  using Space = ShapeFilter::Space;
  const Space space = is_geographic ? Space::globe : Space::plane;
  if (query.geometry) {
    if (!rtree::covers(safe_area, query.geometry->bounds().value_or(Box())))
      throw_invalid_argument(
          fmt::format("the geometry has a coordinate beyond {}", safe_area.east));
    return std::make_unique<ShapeFilter>(query.geometry->outline(), query.predicate, space);
  }
  const Box box = query.window.value_or(Box());
  const rtree::Window halves = window_of(box, is_geographic, rtree::no_box);
  if (box.west <= box.east)
    return std::make_unique<ShapeFilter>(outline_of({&box, 1}), query.predicate, space);
  return std::make_unique<ShapeFilter>(outline_of(halves.parts()), query.predicate,
                                       Space::joined_globe);
}

}  // namespace

rtree::Window window_of(const Box& box, bool is_geographic, const Box& data) {
  const auto refuse = [&](std::string_view cause) {
    throw_invalid_argument(
        fmt::format("the window {},{},{},{} {}", box.west, box.south, box.east, box.north, cause));
  };
  for (const double edge : {box.west, box.south, box.east, box.north}) {
    if (!std::isfinite(edge)) refuse("has an edge that is not a finite number");
  }
  if (box.south > box.north)
    refuse("has its south above its north; the order is west, south, east, north");
  if (is_geographic) return unwrap(box, data);
  if (box.west > box.east)
    refuse("has its west beyond its east, and a planar store has no antimeridian");
  return rtree::Window(box);
}

WindowQuery::WindowQuery(const core::Version& version, const Query& query, Answer answer)
    : plan_(Schema::of(version.layout()), query),
      fetcher_(version, plan_),
      fetches_all_(answer == Answer::features || !fetcher_.can_skip()),
      goes_by_boxes_(query.predicate == Predicate::envelope) {
  const core::TreeView tree = version.tree(plan_.tree());
  if (plan_.index().is_rtree()) {
    const rtree::IndexView& index_view = rtree::IndexView::of(tree);
    rtree::Region* const region = aim(query, index_view.bounds());
    // A count is known only at the end of a search, and one with a limit is to stop before that.
    const bool may_count = answer == Answer::count && !fetches_all_ && !query.limit;
    search_ = &tree_search_.emplace(index_view, window_,
                                    may_count ? rtree::Goal::count : rtree::Goal::list, region);
  } else {
    rtree::Region* const region = aim(query, rtree::everywhere);
    curve_search_ =
        std::make_unique<rtree::CurveSearch>(tree, plan_.index().comparator(), window_, region);
    search_ = curve_search_.get();
  }
}

rtree::Region* WindowQuery::aim(const Query& query, const Box& data) {
  if (goes_by_boxes_ || (query.window && query.predicate == Predicate::intersects)) {
    const std::optional<Box> box = query.geometry ? query.geometry->bounds() : query.window;
    if (box) window_ = window_of(*box, plan_.is_geographic(), data);
    return nullptr;
  }
  std::unique_ptr<ShapeFilter> filter = filter_of(query, plan_.is_geographic());
  rtree::Region* const region = filter.get();
  window_ = filter->window(data);
  refiner_ = std::move(filter);
  return region;
}

const rtree::LeafMatch* WindowQuery::search() {
  const rtree::LeafMatch* const match = search_->next();
  if (match == nullptr || (!fetches_all_ && match->uncertain == 0)) return match;
  const std::uint32_t found = match->certain | match->uncertain;
  const std::uint32_t certain = goes_by_boxes_ ? found : match->certain;
  settled_ = {match->leaf, fetches_all_ ? 0 : certain, 0};
  rtree::for_each_slot(found & ~settled_.certain, [&](std::size_t slot) {
    fetcher_.add(match->leaf.id(slot), (certain >> slot & 1) != 0);
  });
  return &settled_;
}

std::span<const Fetcher::Fetched> WindowQuery::fetch() {
  std::vector<Fetcher::Fetched>& features = fetcher_.fetch();
  std::erase_if(features, [this](const Fetcher::Fetched& feature) {
    if (feature.certain) return false;
    if (!refiner_) refiner_ = std::make_unique<WindowRefiner>(window_);
    ++refined_;
    return !refiner_->matches(Record::read(feature.record).geometry);
  });
  return features;
}

Explanation WindowQuery::explanation() const {
  const auto [components, nodes, entries] = search_->visits();
  return {
      plan_.index().definition().name, components, nodes, entries, fetcher_.lookups(), refined_};
}

}  // namespace varve::spatial
