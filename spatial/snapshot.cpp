#include "varve/snapshot.h"

#include "spatial/feature/access.h"
#include "spatial/join/join_results.h"
#include "spatial/query/results.h"
#include "spatial/query/tag_counts.h"
#include "spatial/schema/schema.h"

namespace varve {

std::optional<Feature> Reader::get(const Id& id) const {
  const std::shared_ptr<const core::Version> moment = version();
  const std::optional<spatial::RecordView> record =
      spatial::find_record(*moment, spatial::key_of(id));
  if (!record) return std::nullopt;
  return spatial::feature_of(spatial::key_of(id), *record);
}

std::uint64_t Reader::count(const Query& query) const {
  return spatial::count_matches(*version(), query);
}

Range<Id> Reader::ids(const Query& query) const { return spatial::matching_ids(version(), query); }

Range<Feature> Reader::query(const Query& query) const {
  return spatial::matching_features(version(), query);
}

Range<JoinPair> Reader::join(JoinInput input, const JoinOptions& options) const {
  return spatial::joined_pairs(version(), std::move(input), options);
}

Range<JoinCount> Reader::join_counts(JoinInput input, const JoinOptions& options) const {
  return spatial::joined_counts(version(), std::move(input), options);
}

Explanation Reader::explain(const Query& query, Answer answer) const {
  return spatial::explain(*version(), query, answer);
}

std::vector<TagCount> Reader::tags(const Query& query) const {
  return spatial::count_tags(*version(), query, std::nullopt);
}

std::vector<TagCount> Reader::tag_values(std::string_view key, const Query& query) const {
  return spatial::count_tags(*version(), query, key);
}

std::vector<std::string> Reader::hints(const Query& query) const {
  return spatial::hints_about(*version(), query);
}

Options Snapshot::options() const { return spatial::Schema::of(version()->layout()).options; }

std::shared_ptr<const core::Version> Snapshot::version() const {
  if (!version_) throw Error(ErrorCode::closed, "the snapshot has been moved from");
  return version_;
}

}  // namespace varve
