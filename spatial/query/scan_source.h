#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/btree/btree.h"
#include "spatial/query/plan.h"
#include "spatial/refiners/candidates.h"

namespace varve::spatial {

/// The source of a query that names no place: it reads the primary tree, in the order of ids.
class ScanSource final : public CandidateSource {
 public:
  /// The version and the plan must outlive the source.
  ScanSource(const core::Version& version, const Plan& plan, Answer answer);

  bool next(const Demand& demand, Candidates& found) override;
  Explanation work() const override;

 private:
  const Plan& plan_;

  // A count of all features needs no scan if the store knows their number, and so has no cursor.
  std::optional<std::uint64_t> known_count_;
  std::optional<core::BTreeCursor> cursor_;

  std::vector<Candidate> candidates_;
  std::uint64_t entries_ = 0;
  bool has_ended_ = false;
};

}  // namespace varve::spatial
