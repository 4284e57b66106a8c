#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/btree/entry.h"
#include "core/version/version.h"
#include "spatial/query/page_releaser.h"
#include "spatial/query/plan.h"

namespace varve::spatial {

/// Looks up in the primary tree what an index has found: many at a time, and in key order.
class Fetcher {
 public:
  /// About how many are worth gathering before a fetch.
  static constexpr std::size_t batch_size = 256;

  struct Fetched {
    core::Key id;
    std::string_view record;
    bool certain = false;
  };

  /// Both must outlive the fetcher.
  Fetcher(const core::Version& version, const Plan& plan)
      : version_(version), plan_(plan), releaser_(version.layout()) {}

  /// Whether an entry of the index can count without a look at its feature.
  bool can_skip() const { return !plan_.index().is_lazy() && !plan_.is_filtered(); }

  /// Takes an id as the index has it, and a word on it that comes back with the record.
  void add(const core::Key& key, bool certain);

  std::size_t waiting() const { return waiting_.size() - next_; }

  /// Whether to `add` more before the next fetch, for a query that wants `wanted` more results.
  bool has_room(std::uint64_t wanted) const {
    const std::uint64_t room =
        releaser_.is_active() ? std::clamp<std::uint64_t>(4 * total_, batch_size, max_batch_size)
                              : batch_size;
    return next_ == 0 && waiting_.size() < std::min(wanted, room);
  }

  /// Looks up some of the waiting entries, and gives their features, less stale entries and those
  /// that the plan filters out. Nothing may be added until all that wait have been fetched. The
  /// list lasts until the next call, and its bytes as long as the version.
  std::vector<Fetched>& fetch();

  std::uint64_t lookups() const { return total_; }

 private:
  /// While pages are released, each batch maps the files anew, so batches grow up to this size.
  static constexpr std::size_t max_batch_size = std::size_t{1} << 17;

  /// So few lookups go between two chances to release pages.
  static constexpr std::size_t step_size = 64;

  struct Candidate {
    core::Key id;
    std::uint64_t sequence;  // From a lazy index.
    bool certain;
  };

  bool counts(const Candidate& candidate, const std::optional<std::string_view>& value) const;

  const core::Version& version_;
  const Plan& plan_;
  PageReleaser releaser_;
  std::vector<Candidate> waiting_;
  std::size_t next_ = 0;  // In `waiting_`, which is sorted once this is above 0.
  std::vector<core::Lookup> lookups_;
  std::vector<Fetched> fetched_;
  std::uint64_t total_ = 0;
};

}  // namespace varve::spatial
