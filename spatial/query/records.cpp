#include "spatial/query/records.h"

#include <utility>
#include <vector>

#include "spatial/feature/access.h"
#include "spatial/query/matches.h"
#include "spatial/query/results.h"
#include "spatial/query/string_values.h"

namespace varve::spatial {
namespace {

class MatchingRecords final : public detail::Source<FoundRecord> {
 public:
  MatchingRecords(std::shared_ptr<const core::Version> version, const Query& query)
      : version_(std::move(version)), matches_(*version_, query, Answer::features) {}

  std::span<const FoundRecord> next() override {
    const std::span<const Candidate> matches = matches_.next().listed;
    found_.resize(matches.size());
    for (std::size_t i = 0; i < matches.size(); ++i) {
      found_[i].id = matches[i].id;
      found_[i].record = matches[i].record;
      found_[i].distance = matches[i].distance;
    }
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

bool Records::has_only_strings(std::span<const std::string> keys) const {
  return spatial::has_only_strings(*version_, keys);
}

}  // namespace varve::spatial
