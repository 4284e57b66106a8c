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

  /// Returns the number of matching features. A window matches the features whose geometry meets
  /// it. This is the cheapest way to run a query.
  std::uint64_t count(const Query& query = {}) const;
  std::uint64_t count(const Box& window) const { return count(Query{window}); }

  /// Returns the ids of the matching features, which is much cheaper than reading the features.
  Range<Id> ids(const Query& query = {}) const;
  Range<Id> ids(const Box& window) const { return ids(Query{window}); }

  /// Returns the matching features, in the order that `Query` describes. A geometry is not decoded
  /// until it is read or copied.
  Range<Feature> query(const Query& query = {}) const;
  Range<Feature> query(const Box& window) const { return query(Query{window}); }

  /// Finds the stored features that match each input, using all cores. The pairs come in the order
  /// of the inputs. The matches of one input come closest first if the join measures distances, and
  /// otherwise in id order. Id order is not kept for an input with over a million matches.
  Range<JoinPair> join(JoinInput input, const JoinOptions& options = {}) const;

  /// Returns the number of stored features that match each input, in the order of the inputs.
  Range<JoinCount> join_counts(JoinInput input, const JoinOptions& options = {}) const;

  /// Runs a query, discards its results, and reports the work that it took.
  Explanation explain(const Query& query, Answer answer) const;

  /// Counts how many of the matching features have each property key. The most frequent keys come
  /// first, and ties are in byte order. A null property is not counted. The query's `limit` caps
  /// the number of keys, not of features.
  std::vector<TagCount> tags(const Query& query = {}) const;

  /// Counts how many of the matching features have each value of the property `key`. The order and
  /// `limit` work as in `tags`.
  std::vector<TagCount> tag_values(std::string_view key, const Query& query = {}) const;

  /// Returns warnings about a query that is valid but probably a mistake; usually there are none.
  /// For example, the filter `amenity = cafe` compares two keys, and gets a warning about missing
  /// quotes if no feature has the key `cafe`.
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
  /// Returns the store's options as they were when the snapshot was taken.
  Options options() const;

 private:
  friend class Database;

  explicit Snapshot(std::shared_ptr<const core::Version> version) : version_(std::move(version)) {}

  std::shared_ptr<const core::Version> version() const override;

  std::shared_ptr<const core::Version> version_;
};

}  // namespace varve
