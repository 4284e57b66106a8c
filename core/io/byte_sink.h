#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/base/coding.h"

namespace varve::core {

/// Where a component is written: a file, or memory.
class ByteSink {
 public:
  virtual ~ByteSink() = default;

  virtual void append(std::string_view bytes) = 0;

  /// The offset of the next byte.
  virtual std::uint64_t size() const = 0;

  /// Pads with zeros up to a multiple of `alignment`, and returns that offset.
  std::uint64_t align(std::size_t alignment) {
    assert(std::has_single_bit(alignment));
    if (const std::size_t excess = size() % alignment)
      append(std::string(alignment - excess, '\0'));
    return size();
  }

  /// Appends the values at their natural alignment, and returns their offset.
  template <Plain T>
  std::uint64_t append_array(const std::vector<T>& values) {
    const std::uint64_t offset = align(alignof(T));
    append(bytes_of(std::span(values)));
    return offset;
  }
};

class StringSink final : public ByteSink {
 public:
  void append(std::string_view bytes) override { bytes_.append(bytes); }
  std::uint64_t size() const override { return bytes_.size(); }

  std::string take() { return std::move(bytes_); }

 private:
  std::string bytes_;
};

}  // namespace varve::core
