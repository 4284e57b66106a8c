#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "rtree/search/near_search.h"
#include "spatial/query/fetcher.h"
#include "spatial/query/plan.h"
#include "spatial/refiners/distance_refiner.h"

namespace varve::spatial {

/// The source of a query by distance. It gives the entries of an index in the order of the distance
/// to their boxes, and leaves out those whose box lies beyond the radius.
class NearSource final : public CandidateSource {
 public:
  /// Throws `invalid_argument` if the place or the radius makes no sense. The version and the plan
  /// must outlive the source.
  NearSource(const core::Version& version, const Plan& plan, const Query& query, Answer answer);

  bool next(const Demand& demand, Candidates& found) override;
  Refiner* refiner() override { return &refiner_; }
  std::optional<double> horizon() const override;
  void before_giving(const Candidate& match) override {
    if (gives_features_) fetcher_.releaser().before_reading(match.record);
  }
  Explanation work() const override;

 private:
  void take_entries(const Demand& demand);

  const Plan& plan_;
  Fetcher fetcher_;
  bool fetches_all_;
  bool gives_features_;
  DistanceRefiner refiner_;
  std::unique_ptr<rtree::NearSearch> search_;
  std::vector<Candidate> points_;  // Those of the last step that needed no record.
  std::uint64_t taken_ = 0;
};

}  // namespace varve::spatial
