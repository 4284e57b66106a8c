#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace varve {

/// One JSON value, such as a property's. The value keeps its JSON text unchanged.
class PropertyValue {
 public:
  /// Null, which is also the value of an absent property.
  PropertyValue(std::nullptr_t = nullptr) {}

  template <std::same_as<bool> Bool>
  PropertyValue(Bool value) : json_(value ? "true" : "false") {}

  template <std::integral Integer>
    requires(!std::same_as<Integer, bool> && !std::same_as<Integer, char>)
  PropertyValue(Integer value) : json_(std::to_string(value)) {}

  /// Throws `invalid_argument` for NaN and infinity.
  template <std::floating_point Real>
  PropertyValue(Real value) : PropertyValue(from_real(static_cast<double>(value))) {}

  // All three throw `invalid_argument` unless the text is UTF-8.
  PropertyValue(std::string_view text);
  PropertyValue(const std::string& text) : PropertyValue(std::string_view(text)) {}
  PropertyValue(const char* text) : PropertyValue(std::string_view(text)) {}

  /// Makes a value from JSON text, such as a list or an object. Throws `invalid_argument` unless
  /// the text is exactly one JSON value.
  static PropertyValue from_json(std::string_view json);

  const std::string& json() const { return json_; }
  bool is_null() const { return json_ == "null"; }

  // Each returns `nullopt` for a value of another type. `as_integer` accepts any whole number that
  // fits in 64 signed bits, including `4.0` and `1e3`.
  std::optional<bool> as_bool() const;
  std::optional<std::int64_t> as_integer() const;
  std::optional<double> as_number() const;
  std::optional<std::string> as_text() const;

 private:
  friend class Feature;

  static PropertyValue from_real(double value);

  std::string json_ = "null";
};

/// Returns the JSON text of an object with these members, for a put or an update:
/// `make_properties({{"kind", "taxi"}, {"seats", 4}, {"free", true}})`.
std::string make_properties(const std::vector<std::pair<std::string, PropertyValue>>& members);

}  // namespace varve
