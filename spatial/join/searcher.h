#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/version/version.h"
#include "spatial/join/box_tree.h"
#include "spatial/join/round.h"
#include "spatial/refiners/candidates.h"
#include "varve/query.h"

namespace varve::spatial {

/// Calls `visit` with the id and the distance of each match in one step of a query for ids.
template <class Visit>
void for_each_id(const Candidates& found, const Visit& visit) {
  for (const Candidate& match : found.listed) visit(match.id, match.distance.value_or(0));
  rtree::for_each_slot(found.slots, [&](std::size_t slot) { visit(found.leaf->id(slot), 0.0); });
}

/// Finds the matches of a join's inputs on one thread. It lasts for the whole join.
///
/// Inputs that lie close together share one query for the stored features around them, and are
/// matched with those in memory. Where those are too many, the group is split, down to an ordinary
/// query for each input.
class Searcher {
 public:
  /// `query` has all but a shape. The version must outlive the searcher.
  Searcher(const core::Version& version, Query query, bool is_geographic);
  Searcher(const Searcher&) = delete;
  Searcher& operator=(const Searcher&) = delete;
  virtual ~Searcher() = default;

  /// The round must outlive the searches until the next `start`.
  void start(Round& round);

  // Both throw `TooManyMatches` once the round has that many.
  void search(std::uint32_t input);
  void search(const BoxTree& inputs, BoxTree::Node group);

  /// Those since `start`, in no particular order; none if the round only counts.
  const std::vector<JoinMatch>& matches() const { return matches_; }

  /// The query that finds the matches of an input of the round. Valid until the next search.
  const Query& query_for(std::uint32_t input);

 protected:
  /// A stored feature near a group of inputs.
  struct Nearby {
    core::Key id;
    RecordView record;
  };

  void add(std::uint32_t input, const core::Key& id, double distance = 0);

  /// Valid until the next call.
  const Geometry& geometry_of_input(std::uint32_t input) {
    return round_->batch.geometry(round_->first + input, point_);
  }

  /// Neighbours on the curve lie anywhere in a batch, so their geometries are seldom in the cache.
  void prefetch(std::span<const std::uint32_t> inputs) const {
    for (const std::uint32_t input : inputs) round_->batch.prefetch(round_->first + input);
  }

  const core::Version& version() const { return version_; }
  bool is_geographic() const { return is_geographic_; }

 private:
  /// Adds the matches of all the group's inputs; or adds none, and returns false, if searching for
  /// smaller groups is likely to be faster.
  virtual bool search_together(const BoxTree& inputs, BoxTree::Node group) = 0;

  const core::Version& version_;
  Query query_;
  bool is_geographic_;
  Round* round_ = nullptr;
  std::vector<JoinMatch> matches_;
  Geometry point_;
};

// Each takes what the constructor of `Searcher` does.
std::unique_ptr<Searcher> predicate_searcher(const core::Version& version, const Query& query,
                                             bool is_geographic);
std::unique_ptr<Searcher> distance_searcher(const core::Version& version, const Query& query,
                                            bool is_geographic);

}  // namespace varve::spatial
