#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "datasets/arrow/column_buffer.h"

// Between Arrow's C structs and C++ values.

namespace varve::datasets::arrow {

using Metadata = std::map<std::string, std::string, std::less<>>;

inline constexpr const char* extension_name = "ARROW:extension:name";
inline constexpr const char* extension_metadata = "ARROW:extension:metadata";

// The metadata with which a column goes back into a store as it came: see docs/arrow.md.
inline constexpr const char* key_mark = "varve:key";
inline constexpr const char* role_mark = "varve:role";
inline constexpr const char* mixed_mark = "varve:mixed";

struct Field {
  std::string name;
  std::string format;
  Metadata metadata = {};
};

struct Batch {
  std::size_t rows = 0;
  std::vector<ColumnBuffer> columns = {};
};

/// A struct of the batch's columns. The caller must release it.
ArrowArray to_array(Batch batch);

/// `next` gives nothing at the end. If it throws, the stream fails from then on, with an `errno`
/// for the error's code.
ArrowArrayStream make_stream(std::vector<Field> fields, std::function<std::optional<Batch>()> next);

Metadata metadata_of(const ArrowSchema& schema);

/// The value, or nothing if the key is absent.
inline std::string_view value_in(const Metadata& metadata, std::string_view key) {
  const auto found = metadata.find(key);
  return found == metadata.end() ? std::string_view() : found->second;
}

/// Releases one of the three structs, unless it has been released or moved.
template <class Struct>
struct Owned : Struct {
  Owned() : Struct{} {}
  explicit Owned(Struct& taken) : Struct(taken) { taken.release = nullptr; }
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() {
    if (this->release != nullptr) this->release(this);
  }
};

}  // namespace varve::datasets::arrow
