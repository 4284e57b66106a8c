#include "spatial/query/tag_counts.h"

#include <algorithm>
#include <string>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "spatial/query/matches.h"
#include "spatial/query/tagged_runs.h"

namespace varve::spatial {
namespace {

class TagCounter {
 public:
  explicit TagCounter(std::optional<std::string_view> key) : key_(key) {}

  void add(const RecordView& record) {
    if (key_) return add_value(record.properties().find(*key_), 1);
    ++records_;
    record.properties().for_each_member([&](const Member& member) {
      Tally* const tally = tally_of(member.name());
      if (tally != nullptr && std::exchange(tally->last_record, records_) != records_ &&
          member.value() != "null")
        ++tally->count;
    });
  }

  void add(TaggedGroup& group) {
    const GroupPostings& postings = group.postings();
    Postings to_read;
    if (!group.is_all_live()) {
      to_read = key_ ? group.select({.key = std::string(*key_)}) : group.all_records();
    } else if (key_) {
      postings.for_each_term(
          *key_, [this](std::string_view value, std::uint64_t count) { add_value(value, count); });
      // Only the records with values that are no terms are left.
      to_read = group.select(
          {.key = std::string(*key_), .holds = [](std::string_view) { return false; }});
    } else {
      postings.for_each_name([this](std::string_view name, std::uint64_t count) {
        if (Tally* const tally = tally_of(name)) tally->count += count;
      });
      to_read = postings.unindexed();
    }
    for (const Candidate& candidate : group.read_live(to_read)) add(candidate.record);
  }

  std::vector<TagCount> finish(std::optional<std::uint64_t> limit) const {
    std::vector<TagCount> counts;
    for (const auto& [text, tally] : tallies_) {
      if (tally.count > 0) counts.push_back({text, tally.count});
    }
    std::ranges::sort(counts, [](const TagCount& a, const TagCount& b) {
      return std::tie(b.count, a.text) < std::tie(a.count, b.text);
    });
    counts.resize(std::min(counts.size(), limit.value_or(UINT64_MAX)));
    return counts;
  }

 private:
  struct Tally {
    std::uint64_t count = 0;
    std::uint64_t last_record = 0;  // Only a record's first member of a name counts.
  };

  /// Null for a string that has no text.
  Tally* tally_of(std::string_view token) {
    const std::optional<std::string_view> text =
        token.starts_with('"') ? text_of(token, scratch_) : token;
    return text ? &tallies_[text_.assign(*text)] : nullptr;
  }

  void add_value(std::string_view token, std::uint64_t count) {
    if (Tally* const tally = token.empty() ? nullptr : tally_of(token)) tally->count += count;
  }

  std::optional<std::string_view> key_;
  std::unordered_map<std::string, Tally> tallies_;
  std::uint64_t records_ = 0;
  std::string scratch_;  // Both are kept for their memory.
  std::string text_;
};

}  // namespace

std::vector<TagCount> count_tags(const core::Version& version, const Query& query,
                                 std::optional<std::string_view> key) {
  TagCounter counter(key);
  const Plan plan(version, query);
  if (has_postings(version.layout()) && plan.access() == Access::scan && !plan.is_filtered()) {
    const TaggedRuns runs(version);
    for (TaggedGroup& group : runs.groups()) {
      counter.add(group);
      group.pass();
    }
    return counter.finish(query.limit);
  }
  // `nearest` counts the query's own matches, whether or not they have the key.
  Query narrowed = query;
  narrowed.limit.reset();
  if (key && !query.nearest) narrowed.where.push_back({std::string(*key)});
  Matches matches(version, narrowed, Answer::features);
  for (auto found = matches.next().listed; !found.empty(); found = matches.next().listed) {
    for (const Candidate& match : found) counter.add(match.record);
  }
  return counter.finish(query.limit);
}

}  // namespace varve::spatial
