#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/arena.h"
#include "spatial/text/json_member.h"

namespace varve::spatial {

/// The names, keys and terms that the records of one group have had so far, and their codes in the
/// group's dictionary. A *term* is a key with a value.
///
/// Records are packed as they come, so codes are given out without knowing the records to follow. A
/// key gets a code at once, and a term once it has been used a few times. Whatever turns out to be
/// frequent gets a second code that takes one byte, while those last.
class TermTable {
 public:
  /// A feature with more members than this, or with a longer prefix, must not be added.
  static constexpr std::size_t max_members = 16384;
  static constexpr std::size_t max_prefix_size = 1024;

  /// What all spellings of a key have in common.
  struct Name {
    std::uint32_t hash = 0;
    std::uint16_t code = 0;                ///< Of its first key.
    std::optional<std::string_view> text;  ///< Nothing if it has an unpaired surrogate escape.
  };

  struct Term {
    std::uint32_t key = 0;
    std::uint32_t name = 0;
    std::uint32_t uses = 0;
    std::uint16_t code = 0;  ///< Zero while the term is not in the dictionary.
    std::uint16_t fingerprint = 0;
    std::string_view suffix;  ///< Empty if the term is never going to be in the dictionary.
  };

  /// Counts a use of the member, and returns the number of its term. Appends the member in its
  /// packed form to `packed`, and the definitions of any new codes to `definitions`.
  std::uint32_t add(const Member& member, std::string& packed, std::string& definitions);

  /// Whether the group should end: one more feature of any size will still find codes.
  bool is_full() const;

  const std::vector<Name>& names() const { return names_; }
  const std::vector<Term>& terms() const { return terms_; }
  std::string dictionary() const;

 private:
  struct Key {
    std::string_view prefix;
    std::uint32_t name = 0;
    std::uint32_t uses = 0;  // With a value that is not in the dictionary.
    std::uint32_t repeats = 0;
    std::uint16_t code = 0;
  };

  /// A hash table of positions in a vector, with linear probing.
  class Positions {
   public:
    /// Returns the position for which `is_equal` holds, or else records and returns `next`.
    template <class IsEqual>
    std::uint32_t find_or_add(std::uint64_t hash, std::size_t next, const IsEqual& is_equal);

   private:
    // Zero, or the high 32 bits of a hash above a position plus one.
    std::vector<std::uint64_t> slots_ = std::vector<std::uint64_t>(16);
    std::size_t used_ = 0;
  };

  std::uint32_t key_of(std::string_view prefix, std::string& definitions);
  std::uint32_t name_of(std::string_view prefix, std::uint16_t code);
  std::uint32_t term_of(std::uint32_t key, const Member& member);
  std::string_view keep(std::string_view text);

  /// Gives a new code to a key, or with the code of its key to a term.
  std::uint16_t define(std::uint16_t key, std::string_view text, bool is_frequent,
                       std::string& definitions);

  core::Arena arena_;
  std::size_t kept_bytes_ = 0;
  std::string scratch_;
  std::vector<Name> names_;
  Positions name_positions_;
  std::vector<Key> keys_;
  Positions key_positions_;
  std::vector<Term> terms_;
  Positions term_positions_;
  std::vector<std::string_view> definitions_;  // By their codes.
  std::uint16_t short_codes_ = 0;
  std::uint16_t long_codes_ = 0;
};

}  // namespace varve::spatial
