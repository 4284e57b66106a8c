#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/gdal/column.h"
#include "varve/geometry.h"

namespace varve::datasets::output {

/// What a format does not give back as it was written.
struct Limits {
  enum class Reals : std::uint8_t { exact, fifteen_digits, fifteen_decimals };
  enum class LongIntegers : std::uint8_t { exact, as_text, reals_in_gdal };

  bool rounds_coordinates = false;  ///< To 15 digits.
  Reals reals = Reals::exact;
  LongIntegers long_integers = LongIntegers::exact;
  bool has_booleans = true;
  bool has_json = false;
  bool trims_text = false;
  bool escapes_line_breaks = false;
  bool needs_ascii_names = false;
  bool capitalizes_name = false;
};

/// Finds which of those limits the features of an export meet.
class Losses {
 public:
  /// The columns must outlive this object.
  Losses(const Limits& limits, std::span<const Column> columns)
      : limits_(limits), columns_(columns) {}

  void see(const Outline& outline);
  void see(std::span<const Cell> cells);

  std::vector<std::string> warnings() const;

 private:
  /// Empty if nothing is lost.
  std::string_view loss_in(const Column& column, const Cell& cell) const;
  std::string_view loss_in_text(const Cell& cell) const;

  Limits limits_;
  std::span<const Column> columns_;
  std::uint64_t rounded_geometries_ = 0;
  std::map<std::string_view, std::set<std::size_t>> columns_by_loss_;
};

}  // namespace varve::datasets::output
