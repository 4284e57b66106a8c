#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "spatial/join/searcher.h"
#include "spatial/query/matches.h"

// A join reads its input an `InputBatch` at a time, and searches for a batch in one `Round` or, if
// its matches are very many, in several. A round orders its inputs along a curve in a `BoxTree`,
// whose subtrees are the tasks of the threads; one more task reads the next batch. Each thread has
// a `Searcher`, for a predicate or for distances. The matches are then put back in the order of the
// input, and join_results.h turns them into the public ranges.

namespace varve::spatial {

/// For one thread at a time, which the join's own threads help during each call.
class Join {
 public:
  /// Throws `invalid_argument` if the options make no sense. The version must outlive the join.
  Join(const core::Version& version, JoinInput input, const JoinOptions& options);

  // A join is read by one of these two. Each gives at least one result, or none at the end. The
  // results are valid until the next call.
  std::span<const std::uint64_t> next_counts();
  std::span<const JoinMatch> next_matches();

  // Both are for an input of the last results, by its position in their round.
  std::uint64_t position_of(std::size_t input) const { return batch_.position_of(first_ + input); }
  const Feature* feature(std::size_t input) const { return batch_.feature(first_ + input); }

  bool has_distances() const { return is_by_distance(query_); }

 private:
  bool has_more_inputs();
  Round& search(std::size_t inputs, bool lists_matches);
  void list_next_round();
  void put_in_order(const Round& round);
  void list_next_step(Matches& matches);

  const core::Version& version_;
  bool is_geographic_;
  Query query_;
  bool keeps_unmatched_;
  JoinProgress progress_;
  InputBatch batch_;
  std::vector<std::unique_ptr<Searcher>> searchers_;  // One for each thread.

  // The last round is for the inputs of the batch from `first_` up to `end_`.
  std::size_t first_ = 0;
  std::size_t end_ = 0;
  std::unique_ptr<Round> round_;
  std::size_t round_size_ = InputBatch::max_size;  // Less while inputs have very many matches.
  std::optional<Matches> streamed_;                // Those of an input with too many for a round.
  std::vector<JoinMatch> matches_;
};

}  // namespace varve::spatial
