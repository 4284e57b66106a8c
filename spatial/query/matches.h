#pragma once

#include <cstdint>
#include <variant>
#include <vector>

#include "spatial/query/near_source.h"
#include "spatial/query/postings_near_source.h"
#include "spatial/query/postings_source.h"
#include "spatial/query/scan_source.h"
#include "spatial/query/window_source.h"

// The read path. A `Plan` chooses the source, and `Matches` runs the steps of the query:
//
//   source   finds candidates. `WindowSource` and `NearSource` search a spatial index, and use a
//            `Fetcher` to look up the needed records in the primary tree. `PostingsSource` and
//            `PostingsNearSource` search the tag index. `ScanSource` reads every record.
//   filter   tests the conditions on ids and properties: `Plan::admits`.
//   refiner  tests the geometry where its box did not decide: `WindowRefiner`, `ShapeRefiner` or
//            `DistanceRefiner`.
//   order    in a query by distance, holds matches back until no nearer one can come.
//   limit    ends the query. No other step stops it early.
//
// results.h turns the matches into a count, or into a range of ids or features.

namespace varve::spatial {

/// The matches of one query, found as they are asked for. For one thread at a time.
class Matches {
 public:
  /// Throws `invalid_argument` if the query makes no sense. The version must outlive this object.
  Matches(const core::Version& version, const Query& asked, Answer answer);
  Matches(const Matches&) = delete;
  Matches& operator=(const Matches&) = delete;

  /// The next matches, at least one and all in one form; none at the end. They are valid until the
  /// next call. Only a query for a count has `counted` ones.
  const Candidates& next();

  /// The work so far, and the number of matches that `next` has given.
  Explanation explanation() const;

 private:
  bool find_more();
  void filter_and_refine();
  bool find_next_nearest();
  void apply_limit();

  Plan plan_;
  std::variant<std::monostate, WindowSource, NearSource, PostingsSource, PostingsNearSource,
               ScanSource>
      storage_;
  CandidateSource* source_;  // In `storage_`, which saves each query an allocation.
  std::uint64_t limit_;
  std::uint64_t given_ = 0;
  std::uint64_t refined_ = 0;
  Candidates found_;

  bool is_by_distance_;
  std::vector<Candidate> waiting_;  // A heap, with the nearest on top.
  Candidate nearest_;
};

}  // namespace varve::spatial
