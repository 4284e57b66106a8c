#pragma once

#include <vector>

#include "core/base/frontier.h"
#include "spatial/query/page_releaser.h"
#include "spatial/query/plan.h"
#include "spatial/query/tagged_runs.h"
#include "spatial/refiners/distance_refiner.h"

namespace varve::spatial {

/// The source of a query by distance that is answered from the postings. It is a best-first search
/// through ever smaller boxes: those of groups, the cells of their postings, and those of records.
class PostingsNearSource final : public CandidateSource {
 public:
  /// Throws `invalid_argument` if the place or the radius makes no sense. The version and the plan
  /// must outlive the source.
  PostingsNearSource(const core::Version& version, const Plan& plan, const Query& query);

  bool next(const Demand& demand, Candidates& found) override;
  Refiner* refiner() override { return &refiner_; }
  std::optional<double> horizon() const override { return frontier_.horizon(); }
  void before_giving(const Candidate& match) override { releaser_.before_reading(match.record); }
  Explanation work() const override { return work_; }

 private:
  struct Item {
    enum class Box : std::uint8_t { of_group, of_cell, of_record };

    std::uint32_t group = 0;
    Posting posting = {};
    Box box = Box::of_group;
  };

  void offer(const Box& box, const Item& item);
  void open_group(std::uint32_t number);

  const Plan& plan_;
  DistanceRefiner refiner_;
  TaggedRuns runs_;
  PageReleaser releaser_;
  std::vector<TaggedGroup> groups_;
  core::Frontier<Item> frontier_;
  Explanation work_{.plan = "tag index and cells"};
};

}  // namespace varve::spatial
