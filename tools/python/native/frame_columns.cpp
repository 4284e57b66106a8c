#include "tools/python/native/frame_columns.h"

#include <cerrno>
#include <cstring>
#include <span>
#include <utility>

#include "tools/python/native/capsules.h"
#include "tools/python/native/without_gil.h"

namespace varve::python {
namespace {

/// The values of one column, from all batches.
class GatheredColumn {
 public:
  GatheredColumn(const ArrowSchema& field, bool packs_text)
      : field_(&field),
        is_packed_(packs_text && *field.format == 'u' &&
                   !metadata().contains("ARROW:extension:name")) {}

  void add(const ArrowArray& array) {
    const auto bit = [&](int buffer, std::int64_t row) {
      return static_cast<char>(
          static_cast<const std::uint8_t*>(array.buffers[buffer])[row / 8] >> row % 8 & 1);
    };
    const char format = *field_->format;
    const auto* const offsets = static_cast<const std::int32_t*>(array.buffers[1]);
    if (format == 'l' || format == 'g')
      bytes_.append(static_cast<const char*>(array.buffers[1]),
                    static_cast<std::size_t>(array.length) * 8);
    for (std::int64_t row = 0; row < array.length; ++row) {
      if (format == 'b') bytes_ += bit(1, row);
      if (is_packed_) starts_.push_back(std::ssize(bytes_) + offsets[row]);
      if (is_packed_ || (format != 'u' && format != 'z')) {
        are_set_ += bit(0, row);
      } else if (bit(0, row) == 0) {
        objects_.append(py::none());
      } else {
        const char* const start = static_cast<const char*>(array.buffers[2]) + offsets[row];
        const auto size = static_cast<std::size_t>(offsets[row + 1] - offsets[row]);
        objects_.append(format == 'u' ? py::object(py::str(start, size)) : py::bytes(start, size));
      }
    }
    if (is_packed_)
      bytes_.append(static_cast<const char*>(array.buffers[2]),
                    static_cast<std::size_t>(offsets[array.length]));
  }

  py::tuple to_python() const {
    return py::make_tuple(field_->name, field_->format, metadata(), objects_, py::bytearray(bytes_),
                          py::bytearray(are_set_), offsets());
  }

 private:
  py::object offsets() const {
    if (!is_packed_) return py::none();
    std::vector<std::int64_t> all = starts_;
    all.push_back(std::ssize(bytes_));
    return py::bytes(reinterpret_cast<const char*>(all.data()), all.size() * sizeof all[0]);
  }

  py::dict metadata() const {
    py::dict all;
    const char* at = field_->metadata;
    const auto take_size = [&] {
      std::uint32_t size = 0;
      std::memcpy(&size, std::exchange(at, at + sizeof size), sizeof size);
      return size;
    };
    const auto take_text = [&] {
      const std::size_t size = take_size();
      return py::str(std::exchange(at, at + size), size);
    };
    for (std::uint32_t left = at == nullptr ? 0 : take_size(); left > 0; --left) {
      const py::str key = take_text();
      all[key] = take_text();
    }
    return all;
  }

  const ArrowSchema* field_;
  bool is_packed_;
  std::vector<std::int64_t> starts_;  // Of packed text, in `bytes_`.
  py::list objects_;
  std::string bytes_;
  std::string are_set_;
};

void check_stream(ArrowArrayStream& stream, int status) {
  if (status == 0) return;
  if (status == ENOMEM) throw std::bad_alloc();
  ErrorCode code = status == EBADMSG ? ErrorCode::corrupt : ErrorCode::io;
  if (status == EINVAL) code = ErrorCode::invalid_input;
  if (status == EOVERFLOW) code = ErrorCode::limit_exceeded;
  throw Error(code, stream.get_last_error(&stream));
}

}  // namespace

py::list columns_of_stream(py::handle capsule, bool packs_text) {
  const Releasing<ArrowArrayStream> stream = stream_in(capsule);
  const auto schema = releasing<ArrowSchema>();
  check_stream(*stream, stream->get_schema(stream.get(), schema.get()));
  std::vector<GatheredColumn> columns;
  for (const ArrowSchema* const field :
       std::span(schema->children, static_cast<std::size_t>(schema->n_children)))
    columns.emplace_back(*field, packs_text);
  for (;;) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    const auto batch = releasing<ArrowArray>();
    check_stream(*stream, without_gil([&] { return stream->get_next(stream.get(), batch.get()); }));
    if (batch->release == nullptr) break;
    for (std::size_t i = 0; i < columns.size(); ++i) columns[i].add(*batch->children[i]);
  }
  py::list all;
  for (const GatheredColumn& column : columns) all.append(column.to_python());
  return all;
}

}  // namespace varve::python
