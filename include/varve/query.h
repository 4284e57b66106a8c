#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "varve/box.h"
#include "varve/geometry.h"
#include "varve/id.h"
#include "varve/properties.h"

namespace varve {

/// A test on one property. A feature passes if its property `key` is present and not null and, if
/// `value` is given, equals `value`. A string is compared as text, a number as a number, and `true`
/// and `false` as they are spelled.
struct Condition {
  std::string key;
  std::optional<std::string> value = std::nullopt;

  /// Makes a condition from a typed value, such as a number or a boolean:
  /// `Condition::equals("free", true)`. Throws `invalid_argument` for null, a list or an object.
  static Condition equals(std::string key, const PropertyValue& value);

  friend bool operator==(const Condition&, const Condition&) = default;
};

/// The spatial relations. Each reads "the feature PREDICATE the query's shape", and has the meaning
/// that the Simple Features standard gives it. varve evaluates them itself, without GEOS.
enum class Predicate {
  intersects,
  within,
  contains,
  covers,
  covered_by,
  touches,
  crosses,
  overlaps,
  equals,
  envelope,  ///< The bounding boxes of the feature and the shape meet.
};

/// A geometry type together with its multi form: `line` is a LineString or a MultiLineString. A
/// GeometryCollection is of no kind.
enum class GeometryKind { point, line, polygon };

/// The half-open range [`from`, `before`) in the order of `Id`. An unset end is unbounded.
struct IdRange {
  std::optional<Id> from = std::nullopt;
  std::optional<Id> before = std::nullopt;
};

/// Selects the features to read. An empty query selects every feature, including those without a
/// geometry.
///
/// At most one of `window`, `geometry` and `geometry_of` may be set, and gives the query's shape.
///
/// With `near`, `radius` or `nearest`, results come closest first. Otherwise a shape, or a spatial
/// function in `filter`, gives results in no particular order. All other queries give results in id
/// order.
struct Query {
  /// Only features whose geometry meets this window. See `Box` for the antimeridian.
  std::optional<Box> window = std::nullopt;

  /// Only features whose geometry meets this geometry.
  std::optional<Geometry> geometry = std::nullopt;

  /// The relation that a feature must have to the query's shape. Any predicate but `intersects`
  /// requires a shape.
  Predicate predicate = Predicate::intersects;

  /// Orders the results by distance from this point, closest first. It needs neither `radius` nor
  /// `nearest`: you can leave the loop when you have enough. If the query also has a shape, only
  /// the features that match the shape are returned.
  std::optional<Point> near = std::nullopt;

  /// Only features within this distance, in metres or in a planar store's units. Distances are
  /// measured from `near`. Without `near` they are measured from the query's shape, and the
  /// features need not meet the shape.
  std::optional<double> radius = std::nullopt;

  /// Only this many of the matching features, the closest ones. Distances are measured as for
  /// `radius`.
  std::optional<std::uint64_t> nearest = std::nullopt;

  /// Only features with ids in this range. Without a shape or `near`, the range is read straight
  /// from the primary tree; otherwise it filters the spatial results.
  std::optional<IdRange> ids = std::nullopt;

  /// The most results to return.
  std::optional<std::uint64_t> limit = std::nullopt;

  /// Only features that satisfy all these conditions.
  std::vector<Condition> where = {};

  /// The name of the index to search. The conditions of a partial index then apply in addition to
  /// `where`. If the name is empty, an index is chosen that holds every possible match.
  std::string index = {};

  /// Only features for which this condition is true. It is CQL2 text, such as `amenity IN ('cafe',
  /// 'bar') AND seats > 20`: see docs/filters.md. Empty means no condition.
  std::string filter = {};

  /// Unless this is empty, only features whose geometry is of one of these kinds.
  std::vector<GeometryKind> types = {};

  /// Returns features with only these properties, in this order. `where` and `filter` still see
  /// every property.
  std::optional<std::vector<std::string>> columns = std::nullopt;

  /// Uses the geometry of this stored feature as the query's shape. That feature may itself be
  /// among the results.
  std::optional<Id> geometry_of = std::nullopt;
};

/// A property key or value, and the number of features that have it. A string value is given
/// without quotes, and any other value as JSON text.
struct TagCount {
  std::string text;
  std::uint64_t count = 0;

  friend bool operator==(const TagCount&, const TagCount&) = default;
};

/// The call that `Reader::explain` imitates: `count`, `ids` or `query`.
enum class Answer { count, ids, features };

/// The work that a query took.
struct Explanation {
  std::string index = {};  ///< Empty if no spatial index was searched.
  std::uint64_t components = 0;
  std::uint64_t nodes = 0;
  std::uint64_t entries = 0;
  std::uint64_t fetched = 0;  ///< Candidates that were looked up in the primary tree.
  std::uint64_t refined = 0;  ///< Geometries that were tested.
  std::uint64_t matches = 0;

  /// Where the candidates came from: `scan`, `spatial index`, `tag index`, or `tag index and cells`
  /// if the tag index also ruled out features by their place.
  std::string plan = {};
  std::uint64_t postings = 0;  ///< Entries of the tag index that were read.
};

namespace detail {

/// Supplies a `Range` with results, a few at a time.
template <class T>
class Source {
 public:
  virtual ~Source() = default;

  /// Returns the next results, valid until the next call; an empty span at the end.
  virtual std::span<const T> next() = 0;
};

}  // namespace detail

/// The results of a query, found as they are asked for.
///
/// A range is read once, by one thread. It sees the store as it was when the query was made, and
/// may outlive its `Database`. A reference to a result lasts until the iterator moves on.
template <class T>
class Range {
 public:
  class iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using value_type = T;
    using difference_type = std::ptrdiff_t;
    using pointer = const T*;
    using reference = const T&;

    iterator() = default;

    const T& operator*() const { return *at_; }
    const T* operator->() const { return at_; }

    iterator& operator++() {
      range_->at_ = ++at_;
      if (at_ == end_) *this = iterator(range_->advance());
      return *this;
    }
    void operator++(int) { ++*this; }

    friend bool operator==(const iterator& a, const iterator& b) { return a.at_ == b.at_; }

   private:
    friend class Range;

    explicit iterator(Range& range) : range_(&range), at_(range.at_), end_(range.end_) {}

    Range* range_ = nullptr;
    const T* at_ = nullptr;  // Copies of the range's pointers, which a loop can keep in registers.
    const T* end_ = nullptr;
  };

  explicit Range(std::unique_ptr<detail::Source<T>> source) : source_(std::move(source)) {}

  /// A second call does not rewind: it returns the position that the last iterator reached.
  iterator begin() { return iterator(at_ == end_ ? advance() : *this); }
  iterator end() { return {}; }

 private:
  Range& advance() {
    const std::span<const T> results = source_->next();
    at_ = results.empty() ? nullptr : results.data();
    end_ = at_ + results.size();
    return *this;
  }

  std::unique_ptr<detail::Source<T>> source_;
  const T* at_ = nullptr;
  const T* end_ = nullptr;
};

}  // namespace varve
