#include "spatial/query/results.h"

#include <fmt/core.h>

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

#include "spatial/cql/pushdown.h"
#include "spatial/feature/access.h"
#include "spatial/query/matches.h"
#include "spatial/text/json_text.h"

namespace varve::spatial {
namespace {

using SharedVersion = std::shared_ptr<const core::Version>;

constexpr std::size_t max_hints = 5;

/// Turns the slots of an index leaf into ids.
class LeafIds {
 public:
  std::span<const Id> of(const rtree::Leaf& leaf, std::uint32_t slots) {
    std::size_t count = 0;
    if (leaf.has_tails()) {
      tailed_.resize(rtree::leaf_capacity);
      rtree::for_each_slot(slots,
                           [&](std::size_t slot) { assign_id(tailed_[count++], leaf.id(slot)); });
      return {tailed_.data(), count};
    }
    const rtree::Heads heads = leaf.heads();
    if (slots == UINT32_MAX) {
      for (; count < rtree::leaf_capacity; ++count) assign_id_head(plain_[count], heads[count]);
    } else {
      rtree::for_each_slot(slots,
                           [&](std::size_t slot) { assign_id_head(plain_[count++], heads[slot]); });
    }
    return {plain_.data(), count};
  }

 private:
  rtree::Column<Id> plain_;  // These never have a tail, so each costs one store.
  std::vector<Id> tailed_;
};

/// Feeds a `Range` of ids or features, and keeps the version alive for it.
template <class T>
class Results final : public detail::Source<T> {
 public:
  Results(SharedVersion version, const Query& query)
      : version_(std::move(version)),
        matches_(*version_, query, gives_ids ? Answer::ids : Answer::features) {
    if (gives_ids || !query.columns) return;
    std::vector<std::string>& names = columns_.emplace();
    for (const std::string& name : *query.columns) {
      if (std::ranges::count(names, name) == 0) names.push_back(name);
    }
  }

  std::span<const T> next() override {
    if (listed_.empty()) {
      const Candidates& found = matches_.next();
      if constexpr (gives_ids) {
        if (found.slots != 0) return leaf_ids_.of(*found.leaf, found.slots);
      }
      listed_ = found.listed;
      if (listed_.empty()) return {};
    }
    const Candidate& match = listed_.front();
    listed_ = listed_.subspan(1);
    if constexpr (gives_ids) {
      assign_id(result_, match.id);
    } else {
      assign_feature(result_, match.id, match.record, match.distance,
                     columns_ ? &*columns_ : nullptr);
    }
    return {&result_, 1};
  }

 private:
  static constexpr bool gives_ids = std::is_same_v<T, Id>;

  SharedVersion version_;
  Matches matches_;
  std::span<const Candidate> listed_;  // Found, and not yet given.
  std::conditional_t<gives_ids, LeafIds, std::nullptr_t> leaf_ids_;
  std::optional<std::vector<std::string>> columns_;
  T result_;
};

std::uint64_t count_all(Matches& matches) {
  std::uint64_t count = 0;
  while (const std::uint64_t more = matches.next().size()) count += more;
  return count;
}

}  // namespace

std::uint64_t count_matches(const core::Version& version, const Query& query) {
  Matches matches(version, query, Answer::count);
  return count_all(matches);
}

Range<Id> matching_ids(SharedVersion version, const Query& query) {
  return Range<Id>(std::make_unique<Results<Id>>(std::move(version), query));
}

Range<Feature> matching_features(SharedVersion version, const Query& query) {
  return Range<Feature>(std::make_unique<Results<Feature>>(std::move(version), query));
}

Explanation explain(const core::Version& version, const Query& query, Answer answer) {
  Matches matches(version, query, answer);
  count_all(matches);
  return matches.explanation();
}

std::vector<std::string> hints_about(const core::Version& version, const Query& query) {
  std::vector<std::string> hints;
  if (query.filter.empty()) return hints;
  const cql::Expression filter =
      cql::parse(query.filter, Schema::of(version.layout()).is_geographic());
  const auto has_any = [&](Condition condition) {
    return count_matches(version, {.limit = 1, .where = {std::move(condition)}}) > 0;
  };
  for (const auto& [key, with, offset] : cql::keys_in_place_of_texts(filter)) {
    if (hints.size() == max_hints) break;
    const bool is_absent = !has_any({key});
    // Many words of OSM are both keys and values, as in `amenity = parking`.
    if (!is_absent && (query.filter[offset] == '"' || with.empty() || !has_any({with, key})))
      continue;
    hints.push_back(fmt::format(
        "the filter compares with the key {0}, which {1}; if that is meant as a text, put it in "
        "single quotes: '{0}'{2}",
        excerpt(key), is_absent ? "no feature has" : "is also a value of " + excerpt(with),
        is_absent ? "" : "; if as a key, in double quotes"));
  }
  return hints;
}

std::optional<RecordView> find_record(const core::Version& version, const core::Key& id) {
  core::Lookup lookup(id);
  core::find(version.tree(primary_tree), {&lookup, 1});
  return lookup.value ? std::optional(RecordView(lookup.entry())) : std::nullopt;
}

void for_each_record(const core::Version& version,
                     const std::function<void(const core::Key&, const RecordView&)>& visit) {
  Matches all(version, {}, Answer::features);
  for (auto found = all.next().listed; !found.empty(); found = all.next().listed) {
    for (const Candidate& feature : found) visit(feature.id, feature.record);
  }
}

}  // namespace varve::spatial
