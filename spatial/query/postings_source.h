#pragma once

#include <optional>
#include <vector>

#include "core/base/merge_heap.h"
#include "spatial/query/page_releaser.h"
#include "spatial/query/plan.h"
#include "spatial/query/tagged_runs.h"
#include "spatial/refiners/area.h"

namespace varve::spatial {

/// The source of a query that is answered from the postings, anywhere or in a window or a shape. It
/// gives candidates in the order of ids.
class PostingsSource final : public CandidateSource {
 public:
  /// Throws `invalid_argument` if the window or the shape makes no sense. The version and the plan
  /// must outlive the source.
  PostingsSource(const core::Version& version, const Plan& plan, const Query& query, Answer answer);

  bool next(const Demand& demand, Candidates& found) override;
  Refiner* refiner() override { return area_ ? &area_->refiner() : nullptr; }
  Explanation work() const override { return work_; }

 private:
  /// The live candidates of one run, read a few at a time.
  class RunCursor {
   public:
    struct Entry {
      const Candidate* candidate = nullptr;

      friend auto operator<=>(const Entry& a, const Entry& b) {
        return a.candidate->id <=> b.candidate->id;
      }
    };

    RunCursor(PostingsSource& source, std::size_t run) : source_(&source), run_(run) {}

    bool advance();
    const Entry& entry() const { return entry_; }

   private:
    bool next_group();

    PostingsSource* source_;
    std::size_t run_;
    std::size_t next_component_ = 0;
    const core::BTreeComponent* component_ = nullptr;
    std::span<const core::LeafGroup> groups_;  // Those of the component that are still to come.
    std::optional<TaggedGroup> group_;
    Postings postings_;
    std::span<const Posting> unread_;  // The end of `postings_`.
    std::span<const Candidate> read_;  // And not yet given.
    Entry entry_;
  };

  /// Returns the postings of a group whose records must be read. Matches that need not be read for
  /// a count are added to `counted_` instead.
  Postings select(TaggedGroup& group);
  rtree::Verdict judge(const CellGrid& grid, std::uint16_t cell);

  const Plan& plan_;
  std::optional<Area> area_;
  std::vector<std::uint8_t> verdicts_;  // Of the cells of one group; empty if none are kept.
  bool may_count_;
  TaggedRuns runs_;
  PageReleaser releaser_;
  Explanation work_;
  std::uint64_t counted_ = 0;  // And not yet given.
  std::optional<core::MergeHeap<RunCursor>> heap_;
  std::vector<Candidate> listed_;
};

}  // namespace varve::spatial
