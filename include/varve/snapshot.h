#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "varve/feature.h"
#include "varve/join.h"
#include "varve/options.h"
#include "varve/query.h"

namespace varve {

namespace core {
class Version;
}

/// The read calls, which `Database` and `Snapshot` share. Each call sees one consistent state of
/// the store.
///
/// A query throws `invalid_argument` if it breaks the rules in `Query`, names an unknown index, or
/// has an invalid window, point, radius or filter; `limit_exceeded` if its filter is too long or
/// too deeply nested; and `not_found` if there is no feature for `geometry_of`. A read that meets a
/// damaged file throws `corrupt`. A `Range` reads lazily, so iterating over it can throw too.
class Reader {
 public:
  virtual ~Reader() = default;

  /// Returns the feature with this id, or `nullopt` if there is none.
  std::optional<Feature> get(const Id& id) const;

  /// How many features match. A window matches the features whose geometry meets it.
  std::uint64_t count(const Query& query = {}) const;
  std::uint64_t count(const Box& window) const { return count(Query{window}); }

  /// The ids of the matching features: much cheaper than the features themselves.
  Range<Id> ids(const Query& query = {}) const;
  Range<Id> ids(const Box& window) const { return ids(Query{window}); }

  Range<Feature> query(const Query& query = {}) const;
  Range<Feature> query(const Box& window) const { return query(Query{window}); }

  /// Finds the stored features that match each input, on all cores. The pairs come in the order of
  /// the input. Those of one input come closest first, and otherwise in the order of their ids;
  /// but if one input has over a million, the order of their ids is not kept.
  Range<JoinPair> join(JoinInput input, const JoinOptions& options = {}) const;

  /// How many stored features match each input, in the order of the input.
  Range<JoinCount> join_counts(JoinInput input, const JoinOptions& options = {}) const;

  /// Runs a query, discards its results, and reports the work that it took.
  Explanation explain(const Query& query, Answer answer) const;

  /// The keys of the matching features, most frequent first, and ties in the order of their bytes.
  /// A property that is null does not count. The query's `limit` is the most keys to return.
  std::vector<TagCount> tags(const Query& query = {}) const;

  /// The values that this key has in the matching features, in the same order.
  std::vector<TagCount> tag_values(std::string_view key, const Query& query = {}) const;

  /// Warnings about a query that is valid but may not say what was meant, as when a filter compares
  /// with a key that no feature has since the quotes of a text were forgotten.
  std::vector<std::string> hints(const Query& query) const;

 protected:
  Reader() = default;
  Reader(const Reader&) = default;
  Reader(Reader&&) = default;
  Reader& operator=(const Reader&) = default;
  Reader& operator=(Reader&&) = default;

 private:
  friend struct detail::Access;

  virtual std::shared_ptr<const core::Version> version() const = 0;
};

/// A store as it was at one moment. Cheap to take and to copy, safe to share between threads, and
/// valid after its `Database` is gone. While a snapshot exists, the write buffers and files that it
/// reads cannot be freed.
class Snapshot final : public Reader {
 public:
  Options options() const;

 private:
  friend class Database;

  explicit Snapshot(std::shared_ptr<const core::Version> version) : version_(std::move(version)) {}

  std::shared_ptr<const core::Version> version() const override;

  std::shared_ptr<const core::Version> version_;
};

}  // namespace varve
