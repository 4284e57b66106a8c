#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

namespace varve::core {

static_assert(std::endian::native == std::endian::little,
              "Files are little-endian and are searched where they are mapped.");

template <class T>
concept Plain = std::is_trivially_copyable_v<T>;

template <Plain T>
std::string_view bytes_of(std::span<const T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

template <Plain T>
std::string_view bytes_of_value(const T& value) {
  return bytes_of(std::span(&value, 1));
}

template <Plain T>
void put_fixed(std::string& out, const T& value) {
  out.append(bytes_of_value(value));
}

inline constexpr std::size_t max_varint_size = 10;

/// Returns a pointer past the last byte written.
inline char* write_varint(char* out, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) *out++ = static_cast<char>(value | 0x80);
  *out = static_cast<char>(value);
  return out + 1;
}

inline void put_varint(std::string& out, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<char>(value | 0x80));
  out.push_back(static_cast<char>(value));
}

inline std::size_t varint_size(std::uint64_t value) {
  return static_cast<std::size_t>(70 - std::countl_zero(value | 1)) / 7;
}

/// Maps signed to unsigned so that numbers near zero, of either sign, get short varints.
inline std::uint64_t zigzag(std::int64_t value) {
  return (static_cast<std::uint64_t>(value) << 1) ^ static_cast<std::uint64_t>(value >> 63);
}

inline void put_signed_varint(std::string& out, std::int64_t value) {
  put_varint(out, zigzag(value));
}

inline void put_sized(std::string& out, std::string_view bytes) {
  put_varint(out, bytes.size());
  out.append(bytes);
}

/// Throws `corrupt`, with a message that names the file and the cause.
[[noreturn]] void throw_damaged(std::string_view file, std::string_view cause);

/// Reads back what the `put_` functions wrote, and never reads past the end.
class Decoder {
 public:
  /// `origin` is the file name to use in error messages. Both arguments must outlive the decoder.
  Decoder(std::string_view bytes, std::string_view origin) : rest_(bytes), origin_(origin) {}

  bool done() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }

  [[gnu::always_inline]] std::string_view take(std::uint64_t size) {
    if (size > rest_.size()) throw_damaged(origin_, "a field runs past the end of its record");
    const std::string_view bytes(rest_.data(), size);
    rest_.remove_prefix(size);
    return bytes;
  }

  template <Plain T>
  T fixed() {
    T value;
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }

  /// Most varints are one byte. Without the attribute the compiler would not inline that fast path.
  [[gnu::always_inline]] std::uint64_t varint() {
    if (rest_.empty() || static_cast<std::uint8_t>(rest_.front()) >= 0x80) return long_varint();
    return fixed<std::uint8_t>();
  }

  [[gnu::always_inline]] std::int64_t signed_varint() {
    const std::uint64_t value = varint_of_any_size();
    return static_cast<std::int64_t>((value >> 1) ^ (0 - (value & 1)));
  }

  [[gnu::always_inline]] std::string_view sized() { return take(varint()); }

 private:
  /// For differences, whose sizes vary too much to predict. Up to four bytes take no branch.
  [[gnu::always_inline]] std::uint64_t varint_of_any_size() {
    std::uint32_t word = UINT32_MAX;
    if (rest_.size() >= sizeof word) std::memcpy(&word, rest_.data(), sizeof word);
    const std::uint32_t ends = ~word & 0x80808080;
    if (ends == 0) return long_varint();
    rest_.remove_prefix(static_cast<std::size_t>(std::countr_zero(ends) + 1) / 8);
    word &= ends ^ (ends - 1);
    return (word & 0x7f) | (word >> 1 & 0x3f80) | (word >> 2 & 0x1fc000) | (word >> 3 & 0xfe00000);
  }

  std::uint64_t long_varint() {
    std::uint64_t value = 0;
    for (std::size_t size = 0; size < std::min(rest_.size(), max_varint_size);) {
      const std::uint64_t byte = static_cast<std::uint8_t>(rest_[size]);
      value |= (byte & 0x7f) << (7 * size++);
      if (byte >= 0x80) continue;
      rest_.remove_prefix(size);
      return value;
    }
    throw_damaged(origin_, "a number has no end");
  }

  std::string_view rest_;
  std::string_view origin_;
};

}  // namespace varve::core
