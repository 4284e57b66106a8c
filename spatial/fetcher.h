#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/btree/entry.h"
#include "core/version.h"
#include "spatial/plan.h"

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
  Fetcher(const core::Version& version, const Plan& plan) : version_(version), plan_(plan) {}

  /// Whether an entry of the index can count without a look at its feature.
  bool can_skip() const { return !plan_.index().is_lazy() && !plan_.is_filtered(); }

  /// Takes an id as the index has it, and a word on it that comes back with the record.
  void add(const core::Key& key, bool certain);

  std::size_t waiting() const { return waiting_.size(); }

  /// Those that were waiting, less stale entries and features that the plan filters out. The list
  /// lasts until the next call, and its bytes as long as the version.
  std::vector<Fetched>& fetch();

  std::uint64_t lookups() const { return total_; }

 private:
  struct Candidate {
    core::Key id;
    std::uint64_t sequence;  // From a lazy index.
    bool certain;
  };

  bool counts(const Candidate& candidate, const std::optional<std::string_view>& value) const;

  const core::Version& version_;
  const Plan& plan_;
  std::vector<Candidate> waiting_;
  std::vector<core::Lookup> lookups_;
  std::vector<Fetched> fetched_;
  std::uint64_t total_ = 0;
};

}  // namespace varve::spatial
