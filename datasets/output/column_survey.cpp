#include "datasets/output/column_survey.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

namespace varve::datasets::output {
namespace {

/// Together these bound the survey at a few megabytes. Other keys get no column.
constexpr std::size_t max_tracked_keys = 20000;
constexpr std::size_t max_key_size = 255;

}  // namespace

ColumnEvidence::Seen ColumnEvidence::kind_of_number(const JsonMember& value) {
  static const Column integers{.name = {}, .type = Column::Type::integer};
  static const Column reals{.name = {}, .type = Column::Type::real};
  constexpr std::size_t digits_that_a_double_holds = 15;
  if (typed(value, integers).fit == Fit::exact) {
    const bool is_short = value.text.size() <= digits_that_a_double_holds;
    return is_short || typed(value, reals).fit == Fit::exact ? integer : long_integer;
  }
  return typed(value, reals).fit == Fit::exact ? real : other_number;
}

void ColumnEvidence::see(const JsonMember& value) {
  using Kind = JsonMember::Kind;
  if (value.kind == Kind::null) return;
  if (value.kind == Kind::string) seen_ |= string;
  if (value.kind == Kind::boolean) seen_ |= boolean;
  if (value.kind == Kind::container) seen_ |= container;
  if (value.kind == Kind::number) seen_ |= kind_of_number(value);
  width_ = std::max(width_, value.text.size());
  ++uses_;
}

void ColumnEvidence::see_id(bool is_json_number, bool is_integer, std::size_t width) {
  const Seen number = is_integer ? long_integer : other_number;
  seen_ |= is_json_number ? number : string;
  width_ = std::max(width_, width);
  ++uses_;
}

void ColumnEvidence::add(const ColumnEvidence& other) {
  seen_ |= other.seen_;
  uses_ += other.uses_;
  width_ = std::max(width_, other.width_);
}

Column ColumnEvidence::column(std::string name, Column::Role role) const {
  const auto has_only = [&](unsigned kinds) { return seen_ != 0 && (seen_ & ~kinds) == 0; };
  Column column{.name = name, .width = width_, .role = role, .key = std::move(name)};
  if (has_only(boolean)) {
    column.type = Column::Type::boolean;
  } else if (has_only(integer | long_integer)) {
    column.type = Column::Type::integer;
  } else if (has_only(integer | real)) {
    column.type = Column::Type::real;
  } else if (has_only(container)) {
    column.type = Column::Type::json;
  } else {
    column.is_mixed = seen_ != 0 && seen_ != string;
  }
  return column;
}

ColumnSurvey::ColumnSurvey(const std::optional<std::vector<std::string>>& keys, bool tracks_all)
    : are_keys_chosen_(keys.has_value()), tracks_all_(tracks_all) {
  if (!keys) return;
  for (const std::string& key : *keys) {
    if (!keys_.find(key)) keys_.add(key);
  }
  evidence_.resize(keys_.size());
}

std::optional<std::size_t> ColumnSurvey::track(std::string_view key) {
  const std::optional<std::size_t> position = keys_.find(key);
  if (position || are_keys_chosen_) return position;
  if (!tracks_all_ && (keys_.size() == max_tracked_keys || key.size() > max_key_size)) {
    has_untracked_ = true;
    return std::nullopt;
  }
  evidence_.emplace_back();
  return keys_.add(key);
}

void ColumnSurvey::see(const Feature& feature) {
  const Id& id = feature.id();
  ids_.see_id(id.is_json_number(), id.as_integer().has_value(), id.to_string().size());
  see(spatial::Properties(feature.properties()));
}

void ColumnSurvey::see(const spatial::Properties& properties) {
  if (are_keys_chosen_ && keys_.size() == 0) return;
  picker_.pick(
      properties, [&](const spatial::Member& member) { return track(reader_.key_of(member)); },
      [&](std::size_t position, const spatial::Member& member) {
        evidence_[position].see(reader_.value_of(member));
      });
}

void ColumnSurvey::add(const ColumnSurvey& later) {
  ids_.add(later.ids_);
  has_untracked_ = has_untracked_ || later.has_untracked_;
  for (std::size_t i = 0; i < later.keys_.size(); ++i) {
    if (const std::optional<std::size_t> position = track(later.keys_[i]))
      evidence_[*position].add(later.evidence_[i]);
  }
}

std::vector<Column> ColumnSurvey::property_columns(std::size_t most) const {
  std::vector<std::size_t> positions(keys_.size());
  std::iota(positions.begin(), positions.end(), 0);
  std::ranges::stable_sort(positions, std::greater(),
                           [&](std::size_t position) { return evidence_[position].uses(); });
  positions.resize(std::min(positions.size(), most));
  std::ranges::sort(positions);
  std::vector<Column> columns;
  columns.reserve(positions.size());
  for (const std::size_t position : positions)
    columns.push_back(evidence_[position].column(keys_[position], Column::Role::property));
  return columns;
}

}  // namespace varve::datasets::output
