#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/base/coding.h"
#include "spatial/feature/dictionary.h"
#include "spatial/text/json_member.h"

namespace varve::spatial {

/// Starts the parts of packed properties that are not members. No definition has this code.
inline constexpr char escape_code = 0;

/// A feature's properties as a record has them: JSON text, or packed against a dictionary. Owns no
/// bytes. Reading throws `corrupt` if packed properties do not fit their dictionary.
class Properties {
 public:
  /// The text must be valid JSON: an object, or `null`.
  explicit Properties(std::string_view json = "null") : bytes_(json) {}

  /// If `dictionary` is null, the bytes are JSON text.
  Properties(std::string_view bytes, const core::FileRange* dictionary)
      : bytes_(bytes), dictionary_(dictionary) {
    if (dictionary != nullptr && bytes.starts_with(escape_code)) take_escapes();
  }

  /// The definitions that packed properties start with. They repeat a part of the dictionary, for a
  /// salvage that has lost it.
  static std::string_view definitions_in(std::string_view packed);

  /// The JSON text, unless the properties are packed.
  std::optional<std::string_view> plain() const {
    return dictionary_ == nullptr ? std::optional(bytes_) : std::nullopt;
  }

  /// Replaces `out` with the JSON text, exactly as it was written.
  void write_json(std::string& out) const;

  std::string json() const {
    std::string text;
    write_json(text);
    return text;
  }

  std::size_t json_size() const;

  /// Calls `visit` with each member in order until it returns true, and returns whether it did.
  /// Packed properties need no parsing for this.
  template <class Visit>
  bool any_member(const Visit& visit) const {
    if (dictionary_ == nullptr) {
      Member member;
      for (std::string_view rest = members_in(bytes_); take_member(rest, member);) {
        if (visit(member)) return true;
      }
      return false;
    }
    const Dictionary dictionary(*dictionary_);
    for (core::Decoder in(bytes_, "a feature"); !in.done();) {
      Member member = dictionary[in.varint()];
      if (member.suffix.empty()) member.suffix = in.sized();
      if (visit(member)) return true;
    }
    return false;
  }

  template <class Visit>
  void for_each_member(const Visit& visit) const {
    any_member([&](const Member& member) {
      visit(member);
      return false;
    });
  }

  /// The value token of the first member with this name. Empty if there is none, or if it is
  /// `null`.
  std::string_view find(std::string_view name) const;

  /// Replaces `out` with a JSON object of the first member of each of these names, in their order.
  void write_json(std::string& out, std::span<const std::string> names) const;

 private:
  friend class MemberPicker;

  void take_escapes();

  std::string_view bytes_;
  const core::FileRange* dictionary_ = nullptr;
};

}  // namespace varve::spatial
