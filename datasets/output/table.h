#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "datasets/output/column_survey.h"

// How features become typed columns, for exports, Arrow streams and the GDAL driver's fields alike.
// A `ColumnSurvey` finds the keys and their types, `columns_of` names the columns, and a `Table`
// spreads each feature's properties over them. cell_values.h converts a value to its column's type.

namespace varve::datasets::output {

/// A format's restrictions on columns.
struct TableRules {
  /// Well within what SQLite and spreadsheets take.
  static constexpr std::size_t usual_max_properties = 1000;

  std::size_t max_properties = usual_max_properties;
  std::vector<std::string> reserved_names = {};
  bool ignores_case = false;
};

/// `leading`, the id, the distance if the query has one, and a column for each property. If some
/// properties get none, a last column takes them. A property whose name is taken gets a suffix.
std::vector<Column> columns_of(const ColumnSurvey& survey, bool has_distances,
                               const TableRules& rules, std::vector<Column> leading = {});

/// Lays features out as rows. For one thread at a time.
class Table {
 public:
  /// What goes to the column of the role `rest`, beside the properties that fit in no other.
  enum class Rest : std::uint8_t {
    nothing_more,
    inexact_too,  ///< Also those that a column holds as text, so that they can be stored again.
  };

  explicit Table(std::vector<Column> columns, Rest rest = Rest::nothing_more);

  const std::vector<Column>& columns() const { return columns_; }

  /// The column that has the first value of this key.
  std::optional<std::size_t> column_of(std::string_view key) const {
    const std::optional<std::size_t> position = keys_.find(key);
    return position ? std::optional(places_[*position].column) : std::nullopt;
  }

  /// Calls `put(column, value)`, which returns a `Fit`, for each property that has a column. Then,
  /// if some are left over, it does so for the column of the rest, with a JSON object of them.
  /// The dictionary of packed properties must stay alive until the last call.
  template <class Put>
  void spread(const spatial::Properties& properties, const Put& put) {
    if (places_.empty() && !rest_column_) return;
    ++row_;
    rest_.clear();
    const std::size_t unplaced = places_.size();
    const auto position_of = [&](const spatial::Member& member) {
      const std::optional<std::size_t> position = keys_.find(reader_.key_of(member));
      return rest_column_ ? position.value_or(unplaced) : position;
    };
    picker_.pick(properties, position_of, [&](std::size_t position, const spatial::Member& member) {
      const std::string_view key = position == unplaced ? reader_.key_of(member) : keys_[position];
      JsonMember value = reader_.value_of(member);
      value.key = key;
      if (position != unplaced && places_[position].row != row_) {
        Place& place = places_[position];
        if (is_settled(put(place.column, value), value, place)) return;
      }
      if (rest_column_) append_member(rest_.empty() ? rest_ += '{' : rest_, value);
    });
    if (rest_column_ && !rest_.empty())
      put(*rest_column_, JsonMember{{}, JsonMember::Kind::container, rest_ += '}'});
  }

  /// The text of each column, valid until the next call.
  std::span<const Cell> row(const Feature& feature);

 private:
  struct Place {
    std::size_t column = 0;
    std::uint64_t row = 0;  ///< The last one in which the column got a value.
  };

  /// Notes that a column has taken a value. Returns false if the rest must have it.
  bool is_settled(Fit fit, const JsonMember& value, Place& place) const {
    if (fit == Fit::none) return false;
    if (keeps_inexact_ || value.kind != JsonMember::Kind::null) place.row = row_;
    // GDAL cuts text at a zero byte.
    return !keeps_inexact_ ||
           (fit == Fit::exact && value.text.find('\0') == std::string_view::npos);
  }

  std::vector<Column> columns_;
  KeyPositions keys_;
  std::vector<Place> places_;  // For each of the keys.
  std::optional<std::size_t> rest_column_;
  bool keeps_inexact_;

  std::uint64_t row_ = 0;
  spatial::MemberPicker picker_;
  MemberReader reader_;
  std::string rest_;
  std::vector<Cell> cells_;
};

}  // namespace varve::datasets::output
