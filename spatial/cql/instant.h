#pragma once

#include <chrono>
#include <compare>
#include <cstdint>
#include <optional>
#include <string_view>

namespace varve::spatial::cql {

/// A date, or a timestamp in UTC. A date equals every timestamp of its day.
struct Instant {
  using Time = std::chrono::sys_time<std::chrono::microseconds>;

  Time time = {};
  bool is_date = false;

  /// Reads `2024-05-01`, perhaps followed by `T` or a space and `20:21`, `20:21:34` or
  /// `20:21:34.5`, and then perhaps by `Z` or an offset. A time with neither is taken as UTC.
  static std::optional<Instant> parse(std::string_view text);

  // The open ends of an interval.
  static Instant earliest() { return {Time(Time::duration::min() / 2)}; }
  static Instant latest() { return {Time(Time::duration::max() / 2)}; }

  friend std::weak_ordering operator<=>(const Instant& a, const Instant& b) {
    using std::chrono::days;
    if (a.is_date || b.is_date) return floor<days>(a.time) <=> floor<days>(b.time);
    return a.time <=> b.time;
  }

  friend bool operator==(const Instant& a, const Instant& b) { return std::is_eq(a <=> b); }
};

/// It includes both its ends. An instant is an interval that ends where it starts.
struct Interval {
  Instant start;
  Instant end;
};

/// The relations of Allen, "Maintaining Knowledge about Temporal Intervals", and two more.
enum class TemporalRelation : std::uint8_t {
  after,
  before,
  contains,
  disjoint,
  during,
  equals,
  finished_by,
  finishes,
  intersects,
  meets,
  met_by,
  overlapped_by,
  overlaps,
  started_by,
  starts,
};

bool holds(const Interval& a, TemporalRelation relation, const Interval& b);

}  // namespace varve::spatial::cql
