#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/btree/entry.h"
#include "core/version.h"
#include "rtree/window_search.h"
#include "spatial/plan.h"

namespace varve::spatial {

class WindowRefiner;

/// The two steps of a window query: searching an index, and fetching the records of those
/// candidates that need it, to be returned or tested. For one thread at a time.
class WindowQuery {
 public:
  /// Candidates are fetched about this many at a time, in key order.
  static constexpr std::size_t fetch_size = 256;

  /// Throws if the query makes no sense. The version must outlive it.
  WindowQuery(const core::Version& version, const Query& query, const Box& box, Answer answer);
  ~WindowQuery();

  /// Searches on for one leaf; null at the end. Its `certain` entries match as they are, and the
  /// others are deferred to the next `fetch`.
  const rtree::LeafMatch* search();

  std::size_t deferred() const { return candidates_.size(); }

  /// The deferred features that do match, each with its value. Valid until the next call.
  std::span<const core::Lookup> fetch();

  /// At the end: how many matches neither of the above has given.
  std::uint64_t counted() const { return search_->counted(); }

  Explanation explanation() const;

 private:
  struct Candidate {
    core::Key id;
    std::uint64_t sequence;  // From a lazy index.
    bool certain;
  };

  void defer(const rtree::LeafMatch& match, std::uint32_t slots);
  bool matches(const Candidate& candidate, const std::optional<std::string_view>& value);

  const core::Version& version_;
  Plan plan_;
  const Index& index_;
  bool fetches_all_;
  rtree::Window window_;

  // The search is one of these two. The usual one needs no allocation of its own.
  std::optional<rtree::WindowSearch> tree_search_;
  std::unique_ptr<rtree::Search> curve_search_;
  rtree::Search* search_ = nullptr;

  const rtree::LeafMatch nothing_;
  std::vector<Candidate> candidates_;
  std::vector<core::Lookup> lookups_;
  std::unique_ptr<WindowRefiner> refiner_;
  std::uint64_t fetched_ = 0;
  std::uint64_t refined_ = 0;
};

}  // namespace varve::spatial
