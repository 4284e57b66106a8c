#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "datasets/output/cell_values.h"
#include "datasets/output/key_positions.h"
#include "spatial/feature/member_picker.h"
#include "varve/feature.h"

namespace varve::datasets::output {

/// What is known of the values of one column.
class ColumnEvidence {
 public:
  void see(const JsonMember& value);
  void see_id(bool is_json_number, bool is_integer, std::size_t width = 0);
  void add(const ColumnEvidence& other);

  std::uint64_t uses() const { return uses_; }

  /// Of the narrowest type that holds every value without loss.
  Column column(std::string name, Column::Role role) const;

 private:
  enum Seen : std::uint8_t {
    boolean = 1,
    integer = 2,
    long_integer = 4,  ///< A double would round it.
    real = 8,
    other_number = 16,
    container = 32,
    string = 64,
  };

  static Seen kind_of_number(const JsonMember& value);

  unsigned seen_ = 0;
  std::uint64_t uses_ = 0;
  std::size_t width_ = 0;
};

/// Learns which properties features have, and the type of each.
class ColumnSurvey {
 public:
  /// With `keys`, only those get columns, in this order, even if no feature has them. Otherwise the
  /// survey's memory is bounded, whatever the keys, unless it `tracks_all`.
  explicit ColumnSurvey(const std::optional<std::vector<std::string>>& keys = std::nullopt,
                        bool tracks_all = false);

  void see(const Feature& feature);

  /// The dictionary of packed properties must stay alive until the last such call.
  void see(const spatial::Properties& properties);

  /// Takes in a survey of the features that follow those seen so far.
  void add(const ColumnSurvey& later);

  ColumnEvidence& ids() { return ids_; }
  Column id_column() const { return ids_.column("id", Column::Role::id); }

  /// Returns columns for the `most` most frequent properties, in order of first appearance.
  std::vector<Column> property_columns(std::size_t most) const;

  /// Whether some properties would get no column under that limit.
  bool has_more_than(std::size_t most) const { return has_untracked_ || keys_.size() > most; }

 private:
  /// The key's position in `keys_`; nothing for a key that is to get no column.
  std::optional<std::size_t> track(std::string_view key);

  spatial::MemberPicker picker_;
  MemberReader reader_;
  ColumnEvidence ids_;
  KeyPositions keys_;
  std::vector<ColumnEvidence> evidence_;  // For each of the keys.
  bool are_keys_chosen_;
  bool tracks_all_;
  bool has_untracked_ = false;
};

}  // namespace varve::datasets::output
