#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "datasets/gdal/column.h"
#include "datasets/text/json_members.h"
#include "varve/feature.h"

namespace varve::datasets::output {

/// Learns which properties features have, and the narrowest type that holds each without loss. Its
/// memory is bounded, whatever their keys.
class ColumnSurvey {
 public:
  /// These keys get columns, in this order, even if no feature has them.
  explicit ColumnSurvey(const std::optional<std::vector<std::string>>& keys = std::nullopt);

  void see(const Feature& feature);

  Column id_column() const { return id_.column("id"); }

  /// Returns columns for the `most` most frequent properties, in order of first appearance.
  std::vector<Column> property_columns(std::size_t most) const;

  /// Whether some properties would get no column under that limit.
  bool has_more_than(std::size_t most) const { return has_untracked_ || keys_.size() > most; }

 private:
  struct Evidence {
    std::size_t order = 0;
    std::uint64_t uses = 0;
    std::optional<Column::Type> type = std::nullopt;
    bool fits_a_double = true;
    std::size_t width = 0;

    void see(const JsonMember& value);
    Column column(std::string name) const;
  };

  JsonMembers members_;
  Evidence id_;
  std::map<std::string, Evidence, std::less<>> keys_;
  bool has_untracked_ = false;
};

}  // namespace varve::datasets::output
