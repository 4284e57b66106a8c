#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

namespace varve::datasets {

/// Decompresses one gzip or bzip2 stream. A file may hold several, one after another.
class Decompressor {
 public:
  struct Step {
    std::size_t taken = 0;
    std::size_t given = 0;
    bool has_ended = false;
    bool is_damaged = false;
  };

  /// Returns a decompressor for the stream that begins with `start`, or null if it is neither gzip
  /// nor bzip2. Needs `magic_size` bytes.
  static std::unique_ptr<Decompressor> of(std::string_view start);
  static constexpr std::size_t magic_size = 3;

  virtual ~Decompressor() = default;

  virtual std::string_view name() const = 0;
  virtual Step step(std::span<char> in, std::span<char> out) = 0;
};

}  // namespace varve::datasets
