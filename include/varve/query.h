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

namespace varve {

/// That a feature has a property that is not null and, if a value is given, that it is this one. A
/// string is compared as text, a number as a number, and `true` and `false` as they are spelled.
struct Condition {
  std::string key;
  std::optional<std::string> value = std::nullopt;

  friend bool operator==(const Condition&, const Condition&) = default;
};

/// Each reads "the feature PREDICATE the query's window or geometry", and means what it does in
/// the Simple Features standard.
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
  envelope,  ///< Their bounding boxes meet.
};

/// The ids from `from` on, up to but without `before`, in the order that `Id` has.
struct IdRange {
  std::optional<Id> from = std::nullopt;
  std::optional<Id> before = std::nullopt;
};

/// Which features to read. With nothing set, all of them.
///
/// At most one of `window`, `geometry` and `near` says where. With none of them, results come in
/// the order of their ids.
struct Query {
  std::optional<Box> window = std::nullopt;
  std::optional<Geometry> geometry = std::nullopt;

  /// How a feature must lie to the window or the geometry.
  Predicate predicate = Predicate::intersects;

  /// Gives the features by their distance from this point, closest first.
  std::optional<Point> near = std::nullopt;

  /// With `near`: only features no farther than this, in metres or in a planar store's units.
  std::optional<double> radius = std::nullopt;

  /// With `near`: only so many of the matching features.
  std::optional<std::uint64_t> nearest = std::nullopt;

  /// Only features with these ids.
  std::optional<IdRange> ids = std::nullopt;

  /// Stop after this many.
  std::optional<std::uint64_t> limit = std::nullopt;

  /// Only features of which all these hold.
  std::vector<Condition> where = {};

  /// The index to search, whose own conditions then hold too. If it is empty, an index is chosen
  /// that cannot change the answer.
  std::string index = {};
};

/// The forms of an answer: those of `count`, `ids` and `query`.
enum class Answer { count, ids, features };

/// The work that a query took.
struct Explanation {
  std::string index = {};  ///< Empty if no index was searched.
  std::uint64_t components = 0;
  std::uint64_t nodes = 0;
  std::uint64_t entries = 0;
  std::uint64_t fetched = 0;  ///< Candidates that were looked up in the primary tree.
  std::uint64_t refined = 0;  ///< Geometries that were tested.
  std::uint64_t matches = 0;
};

namespace detail {

/// Hands a range its results, a few at a time.
template <class T>
class Source {
 public:
  virtual ~Source() = default;

  /// The next results, valid until the next call; none at the end.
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
    const T* at_ = nullptr;  // Copies of the range's, which a loop can keep in registers.
    const T* end_ = nullptr;
  };

  explicit Range(std::unique_ptr<detail::Source<T>> source) : source_(std::move(source)) {}

  /// A further call gives the result that the last iterator has reached.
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
