#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace varve::datasets::output {

struct Column {
  enum class Type : std::uint8_t { boolean, integer, real, json, text };

  /// What its values are. The last two are of a join's input.
  enum class Role : std::uint8_t { property, id, distance, rest, input, input_id };

  /// An integer of up to this many digits always fits in 32 bits.
  static constexpr std::size_t digits_of_a_short_integer = 9;

  std::string name;
  Type type = Type::text;
  std::size_t width = 0;  ///< The length of the longest value, in bytes.
  Role role = Role::property;
  std::string key = {};   ///< Of a property, whose name may have been changed.
  bool is_mixed = false;  ///< No one type of JSON's, or of a column's, holds all its values.
};

struct Cell {
  bool is_set = false;
  bool is_string = false;  ///< If not, the text is JSON.
  std::string text;
};

}  // namespace varve::datasets::output
