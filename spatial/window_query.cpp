#include "spatial/window_query.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/btree/btree.h"
#include "rtree/curve_index.h"
#include "spatial/conditions.h"
#include "spatial/degrees.h"
#include "spatial/lazy_ids.h"
#include "spatial/record.h"
#include "spatial/window_refiner.h"

namespace varve::spatial {
namespace {

rtree::Window window_of(const Box& box, const Schema& schema, const Box& data) {
  const auto refuse = [&](std::string_view cause) {
    throw Error(ErrorCode::invalid_argument, fmt::format("the window {},{},{},{} {}", box.west,
                                                         box.south, box.east, box.north, cause));
  };
  for (const double edge : {box.west, box.south, box.east, box.north}) {
    if (!std::isfinite(edge)) refuse("has an edge that is not a finite number");
  }
  if (box.south > box.north)
    refuse("has its south above its north; the order is west, south, east, north");
  if (schema.is_geographic()) return unwrap(box, data);
  if (box.west > box.east)
    refuse("has its west beyond its east, and a planar store has no antimeridian");
  return rtree::Window(box);
}

}  // namespace

WindowQuery::WindowQuery(const core::Version& version, const Query& query, const Box& box,
                         Answer answer)
    : version_(version),
      plan_(Schema::of(version.layout()), query),
      index_(Schema::of(version.layout()).indexes[plan_.index]),
      fetches_all_(answer == Answer::features || index_.is_lazy() || !plan_.where.empty()) {
  const Schema& schema = Schema::of(version.layout());
  const core::TreeView tree = version.tree(tree_of_index(plan_.index));
  if (index_.is_rtree()) {
    const rtree::Forest& forest = rtree::Forest::of(tree);
    window_ = window_of(box, schema, forest.bounds());
    const bool may_count = answer == Answer::count && !fetches_all_;
    search_ =
        &tree_search_.emplace(forest, window_, may_count ? rtree::Goal::count : rtree::Goal::list);
  } else {
    window_ = window_of(box, schema, rtree::everywhere);
    curve_search_ = std::make_unique<rtree::CurveSearch>(tree, index_.comparator(), window_);
    search_ = curve_search_.get();
  }
}

WindowQuery::~WindowQuery() = default;

const rtree::LeafMatch* WindowQuery::search() {
  const rtree::LeafMatch* const match = search_->next();
  if (match == nullptr || (!fetches_all_ && match->uncertain == 0)) return match;
  defer(*match, match->uncertain | (fetches_all_ ? match->certain : 0));
  return fetches_all_ ? &nothing_ : match;
}

void WindowQuery::defer(const rtree::LeafMatch& match, std::uint32_t slots) {
  rtree::for_each_slot(slots, [&](std::size_t slot) {
    const core::Key key = match.leaf.id(slot);
    const auto [id, sequence] = index_.is_lazy() ? read_lazy_id(key) : LazyId{key};
    candidates_.push_back({id, sequence, (match.certain >> slot & 1) != 0});
  });
}

std::span<const core::Lookup> WindowQuery::fetch() {
  if (candidates_.empty()) return {};
  std::ranges::sort(candidates_, {}, &Candidate::id);
  lookups_.clear();
  lookups_.reserve(candidates_.size());
  for (const Candidate& candidate : candidates_) lookups_.emplace_back(candidate.id);
  core::find(version_.tree(primary_tree), lookups_);
  fetched_ += lookups_.size();

  std::size_t kept = 0;
  for (std::size_t i = 0; i < lookups_.size(); ++i) {
    if (matches(candidates_[i], lookups_[i].value)) lookups_[kept++] = lookups_[i];
  }
  candidates_.clear();
  return {lookups_.data(), kept};
}

bool WindowQuery::matches(const Candidate& candidate,
                          const std::optional<std::string_view>& value) {
  if (!value && index_.is_lazy()) return false;
  if (!value)
    core::throw_damaged("the index " + index_.definition().name,
                        "it names a feature that the store lacks");
  const Record record = Record::read(*value);
  if (index_.is_lazy() && record.sequence != candidate.sequence) return false;
  if (!plan_.where.empty() && !satisfies(record.properties, plan_.where)) return false;
  if (candidate.certain) return true;
  if (!refiner_) refiner_ = std::make_unique<WindowRefiner>(window_);
  ++refined_;
  return refiner_->meets(record.geometry);
}

Explanation WindowQuery::explanation() const {
  const auto [components, nodes, entries] = search_->visits();
  return {index_.definition().name, components, nodes, entries, fetched_, refined_};
}

}  // namespace varve::spatial
