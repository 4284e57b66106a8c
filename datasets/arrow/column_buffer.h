#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <string>
#include <vector>

#include "datasets/output/cell_values.h"
#include "varve/arrow.h"

namespace varve::datasets::arrow {

using output::Column;

/// One column of a batch, in Arrow's layout. Rows are set in ascending order, each at most once,
/// and those that are passed over are null.
class ColumnBuffer {
 public:
  /// Binary values have the layout of text.
  ColumnBuffer(Column::Type type, std::size_t rows);

  void set_integer(std::size_t row, std::int64_t value) {
    words_[row] = value;
    mark(row);
  }

  void set_real(std::size_t row, double value) {
    set_integer(row, std::bit_cast<std::int64_t>(value));
  }

  /// The row's value is what is appended to the result until another row is set.
  std::string& start_bytes(std::size_t row) {
    end_rows_before(row, bytes_.size());
    mark(row);
    return bytes_;
  }

  /// In place of `start_bytes`, for values whose total size is known. Returns memory for them all.
  char* allocate(std::size_t size);

  /// The row's value is what is written to that memory from `offset` on, up to the next row's.
  void start_allocated(std::size_t row, std::size_t offset) {
    end_rows_before(row, offset);
    mark(row);
  }

  /// Leaves the row null if the value is null, or does not fit.
  output::Fit set(std::size_t row, const JsonMember& value, const Column& column);

  /// Call it after the last row.
  void finish();

  /// Fills in the lengths and the buffers of an array, which then points into this object.
  void describe(ArrowArray& array);

 private:
  void mark(std::size_t row) {
    validity_[row / 8] |= static_cast<std::uint8_t>(1U << (row % 8));
    ++set_;
  }

  void end_rows_before(std::size_t row, std::size_t offset) {
    if (offset > INT32_MAX) throw_too_long();
    for (; started_ <= row; ++started_) offsets_[started_] = static_cast<std::int32_t>(offset);
  }

  struct Free {
    void operator()(char* memory) const { std::free(memory); }
  };

  [[noreturn]] static void throw_too_long();

  std::size_t rows_;
  std::size_t set_ = 0;
  std::vector<std::uint8_t> validity_;
  std::vector<std::int64_t> words_;    // Of numbers, or of 64 booleans each.
  std::vector<std::int32_t> offsets_;  // Of text.
  std::size_t started_ = 0;            // How many of the offsets are known.
  std::string bytes_;
  std::unique_ptr<char, Free> allocated_;
  std::size_t allocated_size_ = 0;
  std::array<const void*, 3> buffers_{};
};

}  // namespace varve::datasets::arrow
