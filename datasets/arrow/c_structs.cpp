#include "datasets/arrow/c_structs.h"

#include <cerrno>
#include <cstring>
#include <deque>
#include <memory>
#include <new>

#include "core/base/coding.h"

namespace varve::datasets::arrow {
namespace {

/// What a struct points to. A consumer may move a child out and keep it, so each has its own.
template <class Struct, class Own>
struct Holder {
  explicit Holder(Own given) : own(std::move(given)) {}

  void add_child(Struct child) {
    Owned<Struct> guard(child);
    pointers.push_back(&children.emplace_back(static_cast<Struct&>(guard)));
  }

  Own own;
  std::deque<Owned<Struct>> children;
  std::vector<Struct*> pointers;
};

template <class Held, class Struct>
void hand_over(std::unique_ptr<Held> held, Struct& to) {
  to.private_data = held.release();
  to.release = [](Struct* released) {
    std::default_delete<Held>()(static_cast<Held*>(released->private_data));
    released->release = nullptr;
  };
}

std::string encoded_metadata(const Metadata& metadata) {
  std::string bytes;
  const auto put = [&](std::size_t size) {
    core::put_fixed(bytes, static_cast<std::int32_t>(size));
  };
  put(metadata.size());
  for (const auto& [key, value] : metadata) {
    put(key.size());
    bytes += key;
    put(value.size());
    bytes += value;
  }
  return bytes;
}

ArrowSchema to_schema(const Field& field, const std::vector<Field>& children = {}) {
  auto held = std::make_unique<Holder<ArrowSchema, std::pair<Field, std::string>>>(
      std::pair(field, encoded_metadata(field.metadata)));
  for (const Field& child : children) held->add_child(to_schema(child));
  ArrowSchema schema{};
  schema.format = held->own.first.format.c_str();
  schema.name = held->own.first.name.c_str();
  schema.metadata = field.metadata.empty() ? nullptr : held->own.second.data();
  schema.flags = children.empty() ? ARROW_FLAG_NULLABLE : 0;
  schema.n_children = std::ssize(children);
  schema.children = held->pointers.data();
  hand_over(std::move(held), schema);
  return schema;
}

ArrowArray to_child_array(ColumnBuffer column) {
  auto held = std::make_unique<ColumnBuffer>(std::move(column));
  ArrowArray array{};
  held->describe(array);
  hand_over(std::move(held), array);
  return array;
}

int errno_for(ErrorCode code) {
  switch (code) {
    case ErrorCode::invalid_argument:
    case ErrorCode::invalid_input:
      return EINVAL;
    case ErrorCode::corrupt:
      return EBADMSG;
    case ErrorCode::limit_exceeded:
      return EOVERFLOW;
    default:
      return EIO;
  }
}

struct StreamState {
  static StreamState& of(ArrowArrayStream* stream) {
    return *static_cast<StreamState*>(stream->private_data);
  }

  /// No exception may reach the consumer, which is not C++.
  template <class Work>
  int attempt(const Work& work) noexcept {
    try {
      if (status == 0) work();
    } catch (const std::exception& error) {
      const auto* const own = dynamic_cast<const Error*>(&error);
      status = own != nullptr ? errno_for(own->code()) : EIO;
      if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) status = ENOMEM;
      failure = std::current_exception();  // It keeps the message alive.
      message = status == ENOMEM ? "out of memory" : error.what();
    }
    return status;
  }

  std::vector<Field> fields;
  std::function<std::optional<Batch>()> next;
  int status = 0;
  std::exception_ptr failure = nullptr;
  const char* message = nullptr;
};

}  // namespace

ArrowArray to_array(Batch batch) {
  auto held = std::make_unique<Holder<ArrowArray, const void*>>(nullptr);
  for (ColumnBuffer& column : batch.columns) held->add_child(to_child_array(std::move(column)));
  ArrowArray array{};
  array.length = static_cast<std::int64_t>(batch.rows);
  array.n_buffers = 1;
  array.buffers = &held->own;
  array.n_children = std::ssize(batch.columns);
  array.children = held->pointers.data();
  hand_over(std::move(held), array);
  return array;
}

ArrowArrayStream make_stream(std::vector<Field> fields,
                             std::function<std::optional<Batch>()> next) {
  ArrowArrayStream stream{};
  stream.get_schema = [](ArrowArrayStream* own, ArrowSchema* out) {
    StreamState& state = StreamState::of(own);
    return state.attempt([&] { *out = to_schema({"", "+s"}, state.fields); });
  };
  stream.get_next = [](ArrowArrayStream* own, ArrowArray* out) {
    StreamState& state = StreamState::of(own);
    return state.attempt([&] {
      std::optional<Batch> batch = state.next ? state.next() : std::nullopt;
      if (!batch) state.next = nullptr;  // It keeps disk space in use.
      *out = batch ? to_array(std::move(*batch)) : ArrowArray{};
    });
  };
  stream.get_last_error = [](ArrowArrayStream* own) { return StreamState::of(own).message; };
  hand_over(std::make_unique<StreamState>(StreamState{std::move(fields), std::move(next)}), stream);
  return stream;
}

Metadata metadata_of(const ArrowSchema& schema) {
  Metadata metadata;
  const char* at = schema.metadata;
  const auto take_size = [&] {
    std::int32_t size = 0;
    std::memcpy(&size, std::exchange(at, at + sizeof size), sizeof size);
    return static_cast<std::size_t>(size);
  };
  const auto take_text = [&] {
    const std::size_t size = take_size();
    return std::string(std::exchange(at, at + size), size);
  };
  for (std::size_t left = at == nullptr ? 0 : take_size(); left > 0; --left) {
    std::string key = take_text();
    metadata[std::move(key)] = take_text();
  }
  return metadata;
}

}  // namespace varve::datasets::arrow
