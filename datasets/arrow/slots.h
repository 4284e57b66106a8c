#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "datasets/arrow/c_structs.h"

// Reads the arrays of another library. The C interface gives no sizes of buffers, so their offsets
// have to be trusted.

namespace varve::datasets::arrow {

/// An `ArrowSchema` with its format parsed.
struct Type {
  enum class Kind : std::uint8_t {
    null,
    boolean,
    integer,
    unsigned_integer,
    real,
    decimal,
    text,
    binary,
    date,
    time,
    timestamp,
    duration,
    list,
    map,
    structure,
    runs,  ///< Run-end encoded.
  };

  /// How text, binary values and lists say where each value is.
  enum class Layout : std::uint8_t { offsets, views, fixed };

  /// Throws `invalid_input`, with the name of the column, for a type that JSON cannot hold.
  explicit Type(const ArrowSchema& schema, int depth = 0);

  std::string_view extension() const { return value_in(metadata, extension_name); }

  std::string name;
  Metadata metadata;
  Kind kind = Kind::null;
  Layout layout = Layout::offsets;
  std::int64_t width = 0;  ///< The bytes of a number or an offset, or the size of a fixed layout.
  int scale = 0;           ///< The decimal places of a decimal, or of a number of seconds.
  bool has_zone = false;
  std::vector<Type> children;
  std::vector<Type> dictionary;  ///< The type of the values, if this is the type of their indices.
};

/// Throws `invalid_input` unless an array has the children that its type says.
void check_shape(const Type& type, const ArrowArray& array);

/// One value of an array. The type and the array must outlive it.
class Slot {
 public:
  /// Looks through a dictionary or runs, to the value itself.
  Slot(const Type& type, const ArrowArray& array, std::int64_t index);

  const Type& type() const { return *type_; }
  bool is_null() const { return is_null_; }

  bool boolean() const { return bit(1); }

  /// Also of dates and times. An unsigned one of 64 bits wraps round.
  std::int64_t integer() const;

  double real() const;

  /// Of text, a binary value or a decimal.
  std::string_view bytes() const;

  /// Of a struct.
  Slot member(std::size_t child) const {
    return {type_->children[child], *array_->children[child], at_};
  }

  /// Of a list or a map: the indices of its first element, and of the one after its last.
  std::pair<std::int64_t, std::int64_t> elements() const;
  Slot element(std::int64_t index) const {
    return {type_->children[0], *array_->children[0], index};
  }

 private:
  const char* buffer(std::int64_t number) const {
    return static_cast<const char*>(array_->buffers[number]);
  }

  template <class Number>
  Number load(std::int64_t number, std::int64_t at) const {
    Number value{};
    std::memcpy(&value, buffer(number) + at * std::int64_t{sizeof value}, sizeof value);
    return value;
  }

  bool bit(std::int64_t number) const {
    return (load<std::uint8_t>(number, at_ / 8) >> (at_ % 8) & 1) != 0;
  }

  std::int64_t offset(std::int64_t number, std::int64_t at) const {
    return type_->width == 4 ? load<std::int32_t>(number, at) : load<std::int64_t>(number, at);
  }

  const Type* type_;
  const ArrowArray* array_;
  std::int64_t at_;  // With the array's offset.
  bool is_null_ = false;
};

}  // namespace varve::datasets::arrow
