#include "spatial/window_query.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/btree/btree.h"
#include "spatial/degrees.h"
#include "spatial/record.h"
#include "spatial/schema.h"
#include "spatial/window_refiner.h"

namespace varve::spatial {
namespace {

rtree::Window window_of(const Box& box, const Schema& schema, const rtree::Forest& forest) {
  const auto reject = [&](std::string_view cause) {
    throw Error(ErrorCode::invalid_argument, fmt::format("the window {},{},{},{} {}", box.west,
                                                         box.south, box.east, box.north, cause));
  };
  for (const double edge : {box.west, box.south, box.east, box.north}) {
    if (!std::isfinite(edge)) reject("has an edge that is not a finite number");
  }
  if (box.south > box.north)
    reject("has its south above its north; the order is west, south, east, north");
  if (schema.is_geographic()) return unwrap(box, forest.bounds());
  if (box.west > box.east)
    reject("has its west beyond its east, and a planar store has no antimeridian");
  return rtree::Window(box);
}

}  // namespace

WindowQuery::WindowQuery(const core::Version& version, const Box& box, rtree::Goal goal)
    : version_(version),
      forest_(rtree::Forest::of(version.tree(default_index))),
      search_(forest_, window_of(box, Schema::of(version.layout()), forest_), goal) {}

WindowQuery::~WindowQuery() = default;

void WindowQuery::defer(const rtree::LeafMatch& match, std::uint32_t slots) {
  rtree::for_each_slot(slots, [&](std::size_t slot) {
    candidates_.push_back({match.leaf.id(slot), (match.certain >> slot & 1) != 0});
  });
}

std::span<const core::Lookup> WindowQuery::fetch() {
  if (candidates_.empty()) return {};
  std::ranges::sort(candidates_, {}, &Candidate::id);
  lookups_.clear();
  lookups_.reserve(candidates_.size());
  for (const Candidate& candidate : candidates_) lookups_.emplace_back(candidate.id);
  core::find(version_.tree(primary_tree), lookups_);

  std::size_t kept = 0;
  for (std::size_t i = 0; i < lookups_.size(); ++i) {
    const std::optional<std::string_view> value = lookups_[i].value;
    if (!value) core::throw_damaged("the spatial index", "it names a feature that the store lacks");
    if (candidates_[i].certain || meets(*value)) lookups_[kept++] = lookups_[i];
  }
  candidates_.clear();
  return {lookups_.data(), kept};
}

bool WindowQuery::meets(std::string_view value) {
  if (!refiner_) refiner_ = std::make_unique<WindowRefiner>(search_.window(), forest_.bounds());
  return refiner_->meets(Record::read(value).geometry);
}

}  // namespace varve::spatial
