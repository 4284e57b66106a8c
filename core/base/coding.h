#pragma once

#include <algorithm>
#include <array>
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

inline std::int64_t unzigzag(std::uint64_t value) {
  return static_cast<std::int64_t>((value >> 1) ^ (0 - (value & 1)));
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
  [[gnu::always_inline]] T fixed() {
    T value;
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }

  /// Most varints are one byte. Without the attribute the compiler would not inline that fast path.
  [[gnu::always_inline]] std::uint64_t varint() {
    if (rest_.empty() || static_cast<std::uint8_t>(rest_.front()) >= 0x80) return long_varint();
    return fixed<std::uint8_t>();
  }

  [[gnu::always_inline]] std::int64_t signed_varint() { return unzigzag(varint_of_any_size()); }

  /// Two calls of `signed_varint` in one. If both numbers are short, the second need not wait for
  /// the end of the first to be found.
  [[gnu::always_inline]] std::array<std::int64_t, 2> signed_varint_pair() {
    std::uint64_t word = UINT64_MAX;
    if (rest_.size() >= sizeof word) std::memcpy(&word, rest_.data(), sizeof word);
    const std::uint64_t ends = ~word & 0x8080808080808080;
    const std::uint64_t later_ends = ends & (ends - 1);
    if (later_ends != 0) {
      const int first_bits = std::countr_zero(ends) + 1;
      const std::uint64_t first = word & (ends ^ (ends - 1));
      const std::uint64_t second = (word & (later_ends ^ (later_ends - 1))) >> first_bits;
      if ((first | second) <= UINT32_MAX) {
        rest_.remove_prefix(static_cast<std::size_t>(std::countr_zero(later_ends)) / 8 + 1);
        const std::uint64_t both = without_marks(first | second << 32);
        return {unzigzag(both & UINT32_MAX), unzigzag(both >> 32)};
      }
    }
    return {signed_varint(), signed_varint()};
  }

  [[gnu::always_inline]] std::string_view sized() { return take(varint()); }

 private:
  struct Varint {
    std::uint64_t value;
    std::size_t size;
  };

  /// In each half of `bytes`, joins the low seven bits of the four bytes.
  static std::uint64_t without_marks(std::uint64_t bytes) {
    const std::uint64_t pairs = (bytes & 0x007f007f007f007f) | (bytes >> 1 & 0x3f803f803f803f80);
    return (pairs & 0x00003fff00003fff) | (pairs >> 2 & 0x0fffc0000fffc000);
  }

  /// For differences, whose sizes vary too much to predict. Up to four bytes take no branch.
  [[gnu::always_inline]] std::uint64_t varint_of_any_size() {
    std::uint32_t word = UINT32_MAX;
    if (rest_.size() >= sizeof word) std::memcpy(&word, rest_.data(), sizeof word);
    const std::uint32_t ends = ~word & 0x80808080;
    if (ends == 0) return long_varint();
    rest_.remove_prefix(static_cast<std::size_t>(std::countr_zero(ends) + 1) / 8);
    return without_marks(word & (ends ^ (ends - 1)));
  }

  [[gnu::always_inline]] std::uint64_t long_varint() {
    const auto [value, size] = first_varint(rest_, origin_);
    rest_.remove_prefix(size);
    return value;
  }

  /// Static so that a decoder can stay in registers.
  static Varint first_varint(std::string_view bytes, std::string_view origin) {
    std::uint64_t value = 0;
    for (std::size_t size = 0; size < std::min(bytes.size(), max_varint_size);) {
      const std::uint64_t byte = static_cast<std::uint8_t>(bytes[size]);
      value |= (byte & 0x7f) << (7 * size++);
      if (byte < 0x80) return {value, size};
    }
    throw_damaged(origin, "a number has no end");
  }

  std::string_view rest_;
  std::string_view origin_;
};

}  // namespace varve::core
