#include "spatial/query/records.h"

#include <utility>
#include <vector>

#include "spatial/feature/access.h"
#include "spatial/query/matches.h"
#include "spatial/query/results.h"

namespace varve::spatial {
namespace {

class MatchingRecords final : public detail::Source<FoundRecord> {
 public:
  MatchingRecords(std::shared_ptr<const core::Version> version, const Query& query)
      : version_(std::move(version)), matches_(*version_, query, Answer::features) {}

  std::span<const FoundRecord> next() override {
    found_.clear();
    for (const Candidate& match : matches_.next().listed)
      found_.push_back({match.id, match.record, match.distance});
    return found_;
  }

 private:
  std::shared_ptr<const core::Version> version_;
  Matches matches_;
  std::vector<FoundRecord> found_;
};

}  // namespace

Records::Records(const Reader& reader) : version_(detail::Access::version(reader)) {}

Range<FoundRecord> Records::matching(const Query& query) const {
  return Range<FoundRecord>(std::make_unique<MatchingRecords>(version_, query));
}

std::optional<RecordView> Records::find(const core::Key& id) const {
  return find_record(*version_, id);
}

}  // namespace varve::spatial
