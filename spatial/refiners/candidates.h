#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "rtree/search/search.h"
#include "spatial/feature/record.h"
#include "varve/query.h"

namespace varve::spatial {

class Refiner;

/// A feature that may match a query. Its bytes last as long as the version.
struct Candidate {
  core::Key id;

  /// Left out only if the query wants no features, and has no filter or refiner that needs it.
  RecordView record = {};

  /// Whether the index has proved that the geometry matches, so that no refiner need look at it.
  bool is_certain = false;

  /// In a query by distance. The source sets it if the candidate is certain, and else the refiner.
  std::optional<double> distance = std::nullopt;

  /// Whether the postings have proved that the properties pass the plan's `tags`.
  bool meets_conditions = false;
};

/// What a query has found in one step, in up to three forms.
struct Candidates {
  /// Features that are listed one by one. Later steps remove those that do not match.
  std::span<Candidate> listed = {};

  /// Entries of one index leaf that match as they are. Bit i of `slots` stands for slot i.
  const rtree::Leaf* leaf = nullptr;
  std::uint32_t slots = 0;

  /// Matches that were taken from subtree counts without being listed.
  std::uint64_t counted = 0;

  std::uint64_t size() const { return listed.size() + rtree::slot_count(slots) + counted; }
};

/// What the later steps of a query still want. It bounds how far a source reads ahead.
struct Demand {
  std::uint64_t matches = UINT64_MAX;

  /// In a query by distance, the distance of the nearest match that waits to be given.
  std::optional<double> nearest_waiting = std::nullopt;
};

/// The first step of a query: a search of a spatial index or of the postings, or a scan. For one
/// thread at a time.
class CandidateSource {
 public:
  virtual ~CandidateSource() = default;

  /// Sets `found`, which comes empty, to the next candidates. They are valid until the next call,
  /// and may be none. Returns false, and sets nothing, at the end.
  virtual bool next(const Demand& demand, Candidates& found) = 0;

  /// The refiner for the candidates that are not certain; null if all are.
  virtual Refiner* refiner() { return nullptr; }

  /// Of a source that goes by distance: no candidate that is still to come is nearer than this.
  /// Nothing once no candidate is left.
  virtual std::optional<double> horizon() const { return std::nullopt; }

  /// Hears that a match which was held back is about to be given, and its record read again.
  virtual void before_giving(const Candidate& /*match*/) {}

  /// The work so far, without the number of matches.
  virtual Explanation work() const = 0;
};

}  // namespace varve::spatial
