#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "spatial/text/json_member.h"

namespace varve::datasets {

/// A value within valid, minified JSON text, which must outlive it. Each call scans the text, so it
/// suits small values and single passes. A value of the wrong type reads as an absent one.
class JsonView {
 public:
  JsonView() = default;
  explicit JsonView(std::string_view token) : token_(token) {}

  /// The value as it is spelled; empty if it is absent.
  std::string_view token() const { return token_; }

  bool has_value() const { return !token_.empty() && token_ != "null"; }
  bool is_object() const { return token_.starts_with('{'); }
  bool is_array() const { return token_.starts_with('['); }
  bool is_string() const { return token_.starts_with('"'); }
  bool is_true() const { return token_ == "true"; }

  /// The first member of that name.
  JsonView operator[](std::string_view name) const;

  std::vector<spatial::Member> members() const;
  std::vector<JsonView> elements() const;
  std::optional<double> number() const { return spatial::decimal_number(token_); }

  /// The text of a string, or the spelling of any other value but null.
  std::string text() const;

 private:
  std::string_view token_;
};

/// Minifies JSON for a `JsonView`. Throws `invalid_input`, without a place, if it is not valid.
std::string checked_json(std::string_view text);

/// Replaces the `NaN`, `Infinity` and `-Infinity` that Python and others write with `null`. Returns
/// nothing if the text has none outside its strings.
std::optional<std::string> with_nulls_for_non_finite(std::string_view json);

inline constexpr std::string_view non_finite_warning =
    "NaN or infinity, which JSON lacks, became null";

}  // namespace varve::datasets
