#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/btree/entry.h"
#include "core/version/version.h"
#include "rtree/search/search.h"
#include "spatial/query/page_releaser.h"
#include "spatial/refiners/candidates.h"
#include "spatial/schema/index.h"

namespace varve::spatial {

/// Looks up the records of index entries in the primary tree, many at a time and in key order.
class Fetcher {
 public:
  /// About how many entries are worth queueing before a fetch.
  static constexpr std::size_t batch_size = 256;

  /// The version and the index must outlive the fetcher.
  Fetcher(const core::Version& version, const Index& index)
      : version_(version), index_(index), releaser_(version.layout()) {}

  /// Queues a candidate for lookup. Its id is as the index has it: see lazy_ids.h.
  void add(const Candidate& candidate);

  std::size_t waiting() const { return waiting_.size() - next_; }

  /// Whether to `add` more before the next fetch, for a query that wants `wanted` more matches.
  bool has_room(std::uint64_t wanted) const {
    const auto room = std::clamp<std::uint64_t>(4 * total_, batch_size, max_batch_size);
    return next_ == 0 && waiting_.size() < std::min(wanted, room);
  }

  /// Looks up the next few waiting candidates, and returns them with their records. Stale entries
  /// of a lazy index are dropped. The result is valid until the next call. Nothing may be added
  /// until all waiting candidates have been fetched.
  std::span<Candidate> fetch();

  PageReleaser& releaser() { return releaser_; }

  /// The work of a search of the index that has made these visits, with that of the lookups.
  Explanation work_after(const rtree::Visits& visits) const {
    return {.index = index_.definition().name,
            .components = visits.components,
            .nodes = visits.nodes,
            .entries = visits.entries,
            .fetched = total_,
            .plan = "spatial index"};
  }

 private:
  /// Batches grow up to this size. The lookups of a large batch share nodes and pages, and while
  /// pages are released, each batch maps the files anew.
  static constexpr std::size_t max_batch_size = std::size_t{1} << 17;

  /// How many lookups go between two chances to release pages.
  static constexpr std::size_t step_size = 64;

  struct Waiting {
    core::Key id;
    std::uint64_t sequence;  // From a lazy index.
    double distance;         // Negative for none.
    bool is_certain;
  };

  void sort_waiting();

  const core::Version& version_;
  const Index& index_;
  PageReleaser releaser_;
  std::vector<Waiting> waiting_;
  std::size_t next_ = 0;  // In `waiting_`, which is sorted once this is above 0.
  std::vector<core::Lookup> lookups_;
  std::vector<Candidate> fetched_;
  std::uint64_t total_ = 0;
};

}  // namespace varve::spatial
