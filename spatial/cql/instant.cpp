#include "spatial/cql/instant.h"

namespace varve::spatial::cql {
namespace {

namespace chrono = std::chrono;

/// Takes the parts of a timestamp off its text. After a part has been wrong, nothing is `done`.
class TimestampReader {
 public:
  explicit TimestampReader(std::string_view text) : rest_(text) {}

  bool done() const { return rest_.empty() && is_sound_; }

  bool take(std::string_view any_of) {
    if (rest_.empty() || any_of.find(rest_.front()) == std::string_view::npos) return false;
    rest_.remove_prefix(1);
    return true;
  }

  void require(std::string_view any_of) { is_sound_ = take(any_of) && is_sound_; }

  bool is_at_digit() const {
    return !rest_.empty() && rest_.front() >= '0' && rest_.front() <= '9';
  }

  int number(int digits, int greatest) {
    int value = 0;
    for (; digits > 0 && is_at_digit(); --digits, rest_.remove_prefix(1))
      value = 10 * value + (rest_.front() - '0');
    is_sound_ = is_sound_ && digits == 0 && value <= greatest;
    return value;
  }

  chrono::microseconds time_of_day() {
    chrono::microseconds time = chrono::hours(number(2, 23));
    require(":");
    time += chrono::minutes(number(2, 59));
    if (!take(":")) return time;
    time += chrono::seconds(number(2, 60));
    if (!take(".")) return time;
    time += chrono::microseconds(100'000 * number(1, 9));
    for (int unit = 10'000; is_at_digit(); unit /= 10)
      time += chrono::microseconds(unit * number(1, 9));
    return time;
  }

  chrono::minutes offset() {
    const bool is_west = take("-");
    if (!is_west && !take("+")) {
      take("Zz");
      return {};
    }
    chrono::minutes ahead = chrono::hours(number(2, 23));
    if (take(":") || is_at_digit()) ahead += chrono::minutes(number(2, 59));
    return is_west ? -ahead : ahead;
  }

 private:
  std::string_view rest_;
  bool is_sound_ = true;
};

}  // namespace

std::optional<Instant> Instant::parse(std::string_view text) {
  TimestampReader in(text);
  const int year = in.number(4, 9999);
  in.require("-");
  const int month = in.number(2, 12);
  in.require("-");
  const chrono::year_month_day date = chrono::year(year) / month / in.number(2, 31);
  if (!date.ok()) return std::nullopt;
  Instant instant{chrono::sys_days(date), !in.take("Tt ")};
  if (!instant.is_date) {
    instant.time += in.time_of_day();
    instant.time -= in.offset();
  }
  return in.done() ? std::optional(instant) : std::nullopt;
}

bool holds(const Interval& a, TemporalRelation relation, const Interval& b) {
  using enum TemporalRelation;
  switch (relation) {
    case before:
      return a.end < b.start;
    case contains:
      return a.start < b.start && b.end < a.end;
    case equals:
      return a.start == b.start && a.end == b.end;
    case finishes:
      return b.start < a.start && a.end == b.end;
    case intersects:
      return a.start <= b.end && b.start <= a.end;
    case meets:
      return a.end == b.start;
    case overlaps:
      return a.start < b.start && b.start < a.end && a.end < b.end;
    case starts:
      return a.start == b.start && a.end < b.end;
    case disjoint:
      return !holds(a, intersects, b);
    case after:
      return holds(b, before, a);
    case during:
      return holds(b, contains, a);
    case finished_by:
      return holds(b, finishes, a);
    case met_by:
      return holds(b, meets, a);
    case overlapped_by:
      return holds(b, overlaps, a);
    case started_by:
      return holds(b, starts, a);
  }
  return false;
}

}  // namespace varve::spatial::cql
