#include "spatial/postings/term_table.h"

#include <algorithm>
#include <utility>

#include "core/base/coding.h"
#include "core/base/hash.h"
#include "spatial/feature/dictionary.h"
#include "spatial/filter/tag_query.h"
#include "spatial/postings/postings_format.h"

namespace varve::spatial {
namespace {

/// A term in the dictionary costs about as much as this many uses of its value in records.
constexpr std::uint32_t uses_for_code = 3;
constexpr std::uint32_t uses_for_short_code = 48;

/// Codes from 1 to this take one byte. The first few are given out at once, which keeps the
/// dictionary of a few simple records small.
constexpr std::uint16_t max_short_code = 127;
constexpr std::uint16_t early_short_codes = 12;

/// Longer values seldom repeat, and stay in their records.
constexpr std::size_t max_shared_value_size = 256;

/// The values of a key are no longer remembered if fewer than this share of many were repeats.
constexpr std::uint32_t uses_before_giving_up = 2048;
constexpr std::uint32_t max_uses_per_repeat = 16;

/// Each member of a further feature may take a code for its key and one for its term.
constexpr std::size_t max_long_codes = UINT16_MAX - max_short_code - 2 * TermTable::max_members;
constexpr std::size_t max_kept_bytes = std::size_t{4} << 20;
constexpr std::size_t max_terms = std::size_t{1} << 18;

}  // namespace

template <class IsEqual>
std::uint32_t TermTable::Positions::find_or_add(std::uint64_t hash, std::size_t next,
                                                const IsEqual& is_equal) {
  const auto free_or_matching = [this](std::uint64_t word, const auto& matches) -> std::uint64_t& {
    std::size_t at = word >> 32 & (slots_.size() - 1);
    while (slots_[at] != 0 && !matches(slots_[at])) at = (at + 1) & (slots_.size() - 1);
    return slots_[at];
  };
  if (2 * used_ >= slots_.size()) {
    for (const std::uint64_t word :
         std::exchange(slots_, std::vector<std::uint64_t>(4 * slots_.size()))) {
      if (word != 0) free_or_matching(word, [](std::uint64_t) { return false; }) = word;
    }
  }
  std::uint64_t& slot = free_or_matching(hash, [&](std::uint64_t word) {
    return word >> 32 == hash >> 32 && is_equal(static_cast<std::uint32_t>(word) - 1);
  });
  if (slot == 0) {
    slot = hash >> 32 << 32 | (next + 1);
    ++used_;
  }
  return static_cast<std::uint32_t>(slot) - 1;
}

std::uint32_t TermTable::add(const Member& member, std::string& packed, std::string& definitions) {
  const std::uint32_t key_number = key_of(member.prefix, definitions);
  const std::uint32_t term_number = term_of(key_number, member);
  Key& key = keys_[key_number];
  Term& term = terms_[term_number];
  const auto has_earned_short_code = [this](std::uint32_t uses, std::uint16_t code) {
    return uses == uses_for_short_code && code > max_short_code && short_codes_ < max_short_code;
  };

  ++term.uses;
  if (term.uses == uses_for_code || has_earned_short_code(term.uses, term.code))
    term.code = define(key.code, term.suffix, term.uses > uses_for_code, definitions);
  if (term.code != 0) {
    core::put_varint(packed, term.code);
    return term_number;
  }
  if (has_earned_short_code(++key.uses, key.code))
    key.code = define(0, key.prefix, true, definitions);
  core::put_varint(packed, key.code);
  core::put_sized(packed, member.suffix);
  return term_number;
}

std::uint32_t TermTable::key_of(std::string_view prefix, std::string& definitions) {
  const std::uint32_t number =
      key_positions_.find_or_add(core::hash(prefix, 0), keys_.size(),
                                 [&](std::uint32_t i) { return keys_[i].prefix == prefix; });
  if (number < keys_.size()) return number;

  const std::uint16_t code = define(0, prefix, false, definitions);
  const std::string_view kept =
      definitions_[code].substr(definitions_[code].size() - prefix.size());
  keys_.push_back({.prefix = kept, .name = name_of(kept, code), .code = code});
  return number;
}

std::uint32_t TermTable::name_of(std::string_view prefix, std::uint16_t code) {
  std::optional<std::string_view> text = text_of(Member{prefix, {}}.name(), scratch_);
  const std::uint64_t hash = core::hash(text.value_or(""), 0);
  const std::uint32_t number = name_positions_.find_or_add(
      hash, names_.size(), [&](std::uint32_t i) { return names_[i].text == text; });
  if (number < names_.size()) return number;
  if (text && text->data() == scratch_.data()) text = keep(*text);
  names_.push_back({hash_of_name(text.value_or("")), code, text});
  return number;
}

std::uint32_t TermTable::term_of(std::uint32_t key_number, const Member& member) {
  Key& key = keys_[key_number];
  const bool may_repeat =
      member.suffix.size() <= max_shared_value_size &&
      (key.uses < uses_before_giving_up || key.uses / max_uses_per_repeat <= key.repeats);
  if (may_repeat) {
    const std::uint32_t number = term_positions_.find_or_add(
        core::hash(member.suffix, 0) + core::mix(key_number), terms_.size(), [&](std::uint32_t i) {
          return terms_[i].key == key_number && terms_[i].suffix == member.suffix;
        });
    if (number < terms_.size()) {
      ++key.repeats;
      return number;
    }
  }
  terms_.push_back({.key = key_number,
                    .name = key.name,
                    .fingerprint = fingerprint_of_token(member.value()),
                    .suffix = may_repeat ? keep(member.suffix) : std::string_view()});
  return static_cast<std::uint32_t>(terms_.size() - 1);
}

std::string_view TermTable::keep(std::string_view text) {
  kept_bytes_ += text.size();
  return arena_.copy(text);
}

std::uint16_t TermTable::define(std::uint16_t key, std::string_view text, bool is_frequent,
                                std::string& definitions) {
  const auto code = static_cast<std::uint16_t>(is_frequent || short_codes_ < early_short_codes
                                                   ? ++short_codes_
                                                   : max_short_code + ++long_codes_);
  scratch_.clear();
  Dictionary::put_definition(scratch_, key, text);
  definitions_.resize(std::max<std::size_t>(definitions_.size(), code + std::size_t{1}));
  definitions_[code] = keep(scratch_);
  core::put_varint(definitions, code);
  core::put_sized(definitions, scratch_);
  return code;
}

bool TermTable::is_full() const {
  return long_codes_ >= max_long_codes || kept_bytes_ >= max_kept_bytes ||
         terms_.size() >= max_terms;
}

std::string TermTable::dictionary() const { return Dictionary::encoded(definitions_); }

}  // namespace varve::spatial
