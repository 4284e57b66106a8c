#pragma once

#include <memory>
#include <optional>

#include "rtree/search/window_search.h"
#include "spatial/query/fetcher.h"
#include "spatial/query/plan.h"
#include "spatial/refiners/area.h"
#include "spatial/refiners/refiner.h"

namespace varve::spatial {

/// The source of a query for a window or a shape. It searches an index a leaf at a time. Entries
/// that match by their box alone are given at once; the others are queued, and given with their
/// records once enough of them wait.
class WindowSource final : public CandidateSource {
 public:
  /// Throws `invalid_argument` if the window or the shape makes no sense. The version and the plan
  /// must outlive the source.
  WindowSource(const core::Version& version, const Plan& plan, const Query& query, Answer answer);

  bool next(const Demand& demand, Candidates& found) override;
  Refiner* refiner() override { return &area_.refiner(); }
  Explanation work() const override;

 private:
  /// Queues the entries whose records are needed, and returns the slots of the others.
  std::uint32_t queue_for_fetch(const rtree::LeafMatch& match);

  const Plan& plan_;
  Fetcher fetcher_;
  bool fetches_all_;
  Area area_;

  // `search_` points to one of these two. The usual one needs no allocation of its own.
  std::optional<rtree::WindowSearch> tree_search_;
  std::unique_ptr<rtree::Search> curve_search_;
  rtree::Search* search_ = nullptr;
  bool has_search_ended_ = false;
};

}  // namespace varve::spatial
