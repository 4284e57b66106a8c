#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "rtree/search/window_search.h"
#include "spatial/query/fetcher.h"
#include "spatial/query/refiner.h"

namespace varve::spatial {

/// The plain boxes of a window, for features that lie within `data`. Throws if it makes no sense.
rtree::Window window_of(const Box& box, bool is_geographic, const Box& data);

/// The two steps of a query for a window or a shape: searching an index, and fetching the records
/// of those candidates that need it, to be returned or tested. For one thread at a time.
class WindowQuery {
 public:
  /// Throws if the query makes no sense. The version must outlive it.
  WindowQuery(const core::Version& version, const Query& query, Answer answer);

  /// Searches on for one leaf; null at the end. Its `certain` entries match as they are, and the
  /// others are deferred to the next `fetch`.
  const rtree::LeafMatch* search();

  std::size_t deferred() const { return fetcher_.waiting(); }

  /// Whether to search on before the next fetch, for a query that wants `wanted` more results.
  bool may_defer_more(std::uint64_t wanted) const { return fetcher_.has_room(wanted); }

  /// Of the next few deferred features, those that match. Valid until the next call.
  std::span<const Fetcher::Fetched> fetch();

  /// At the end: how many matches neither of the above has given.
  std::uint64_t counted() const { return search_->counted(); }

  Explanation explanation() const;

 private:
  /// Sets the window, for features that lie within `data`. Returns what narrows it, if anything.
  rtree::Region* aim(const Query& query, const Box& data);

  Plan plan_;
  Fetcher fetcher_;
  bool fetches_all_;
  bool goes_by_boxes_;
  rtree::Window window_;
  std::unique_ptr<Refiner> refiner_;  // For a plain window, made when it is first needed.

  // The search is one of these two. The usual one needs no allocation of its own.
  std::optional<rtree::WindowSearch> tree_search_;
  std::unique_ptr<rtree::Search> curve_search_;
  rtree::Search* search_ = nullptr;

  rtree::LeafMatch settled_;
  std::uint64_t refined_ = 0;
};

}  // namespace varve::spatial
