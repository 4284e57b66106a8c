#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace varve::datasets::output {

struct Column {
  enum class Type : std::uint8_t { boolean, integer, real, json, text };

  /// An integer of up to this many digits always fits in 32 bits.
  static constexpr std::size_t digits_of_a_short_integer = 9;

  std::string name;
  Type type = Type::text;
  std::size_t width = 0;  ///< The length of the longest value, in bytes.
};

struct Cell {
  bool is_set = false;
  bool is_string = false;  ///< If not, the text is JSON.
  std::string text;
};

}  // namespace varve::datasets::output
