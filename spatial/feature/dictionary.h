#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "core/base/coding.h"
#include "core/io/file_range.h"
#include "spatial/text/json_member.h"

// The dictionary of a group of records gives a *code* to each key, which here means a member's
// prefix, and to each whole member that is common. See "Packed properties" in docs/format.md.

namespace varve::spatial {

/// Reads a dictionary in place. The range must outlive it.
class Dictionary {
 public:
  /// For reading many codes. It checks all the dictionary's pages, unless that has been done.
  explicit Dictionary(const core::FileRange& bytes) : Dictionary(bytes, bytes.all()) {}

  /// For reading a few codes. It checks only the pages that it reads.
  static Dictionary on_demand(const core::FileRange& bytes) { return {bytes, {}}; }

  /// The member with this code. If the code is that of a key, the member has no suffix. Throws
  /// `corrupt` if the dictionary lacks the code.
  [[gnu::always_inline]] Member operator[](std::uint64_t code) const {
    const std::string_view definition = definition_of(code);
    const std::string_view text(definition.data() + key_bytes, definition.size() - key_bytes);
    std::uint16_t key = 0;
    std::memcpy(&key, definition.data(), key_bytes);
    if (key == 0) return {text, {}};
    const std::string_view of_key = definition_of(key);
    return {{of_key.data() + key_bytes, of_key.size() - key_bytes}, text};
  }

  /// Appends the definition of a key, or with the code of a key that of a whole member.
  static void put_definition(std::string& out, std::uint16_t key, std::string_view text) {
    core::put_fixed(out, key);
    out.append(text);
  }

  /// Returns the bytes of a dictionary that has these definitions at their codes. An empty one
  /// stands for a code that is not in use.
  static std::string encoded(std::span<const std::string_view> definitions);

 private:
  static constexpr std::size_t key_bytes = sizeof(std::uint16_t);

  Dictionary(const core::FileRange& bytes, std::string_view all)
      : range_(&bytes), all_(all), offsets_(offset_of(0) / sizeof(std::uint32_t)) {}

  [[gnu::always_inline]] const char* read(std::uint64_t offset, std::uint64_t size) const {
    return offset + size <= all_.size() ? all_.data() + offset
                                        : read_checked(*range_, offset, size);
  }

  [[gnu::always_inline]] std::uint32_t offset_of(std::uint64_t code) const {
    std::uint32_t offset = 0;
    std::memcpy(&offset, read(code * sizeof offset, sizeof offset), sizeof offset);
    return offset;
  }

  [[gnu::always_inline]] std::string_view definition_of(std::uint64_t code) const {
    if (code >= offsets_ || code + 1 == offsets_) throw_unknown_code(*range_);
    const std::uint64_t begin = offset_of(code);
    const std::uint64_t end = offset_of(code + 1);
    if (begin + key_bytes >= end) throw_unknown_code(*range_);
    return {read(begin, end - begin), end - begin};
  }

  // Both are static so that a dictionary can stay in registers.
  static const char* read_checked(const core::FileRange& range, std::uint64_t offset,
                                  std::uint64_t size);
  [[noreturn]] static void throw_unknown_code(const core::FileRange& range);

  const core::FileRange* range_;
  std::string_view all_;   // Empty if pages are checked on demand.
  std::uint64_t offsets_;  // Their number. They end where the first definition starts.
};

}  // namespace varve::spatial
