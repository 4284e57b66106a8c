#include "datasets/arrow/column_buffer.h"

#include <sys/mman.h>

#include <new>

#include "datasets/text/json_output.h"

namespace varve::datasets::arrow {

ColumnBuffer::ColumnBuffer(Column::Type type, std::size_t rows)
    : rows_(rows), validity_(rows / 8 + 1) {
  if (type == Column::Type::text || type == Column::Type::json) {
    offsets_.resize(rows + 1);
  } else {
    words_.resize(type == Column::Type::boolean ? rows / 64 + 1 : rows);
  }
}

output::Fit ColumnBuffer::set(std::size_t row, const JsonMember& value, const Column& column) {
  if (value.kind == JsonMember::Kind::null) return output::Fit::exact;
  const output::TypedValue typed = output::typed(value, column);
  if (typed.fit == output::Fit::none) return typed.fit;
  if (column.type == Column::Type::boolean) {
    words_[row / 64] |= typed.integer << (row % 64);
    mark(row);
  } else if (column.type == Column::Type::integer) {
    set_integer(row, typed.integer);
  } else if (column.type == Column::Type::real) {
    set_real(row, typed.real);
  } else if (column.type == Column::Type::json && value.kind == JsonMember::Kind::string) {
    append_json_string(start_bytes(row), value.text);
  } else {
    start_bytes(row) += value.text;
  }
  return typed.fit;
}

char* ColumnBuffer::allocate(std::size_t size) {
  if (size > INT32_MAX) throw_too_long();
  // The faults of small pages would take a quarter of the time of a large table.
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t whole_pages = size / huge_page * huge_page;
  void* memory = nullptr;
  if (::posix_memalign(&memory, whole_pages > 0 ? huge_page : alignof(std::max_align_t),
                       size + 1) != 0)
    throw std::bad_alloc();
  allocated_.reset(static_cast<char*>(memory));
  allocated_size_ = size;
  if (whole_pages > 0) ::madvise(memory, whole_pages, MADV_HUGEPAGE);
  return allocated_.get();
}

void ColumnBuffer::finish() {
  if (!offsets_.empty()) end_rows_before(rows_, allocated_ ? allocated_size_ : bytes_.size());
}

void ColumnBuffer::describe(ArrowArray& array) {
  const bool is_text = !offsets_.empty();
  buffers_ = {validity_.data(), words_.data(), allocated_ ? allocated_.get() : bytes_.data()};
  if (is_text) buffers_[1] = offsets_.data();
  array.length = static_cast<std::int64_t>(rows_);
  array.null_count = static_cast<std::int64_t>(rows_ - set_);
  array.n_buffers = is_text ? 3 : 2;
  array.buffers = buffers_.data();
}

void ColumnBuffer::throw_too_long() {
  throw Error(ErrorCode::limit_exceeded,
              "a column of one batch would have more than the 2 GiB that Arrow allows");
}

}  // namespace varve::datasets::arrow
