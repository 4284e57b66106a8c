#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/hash.h"

namespace varve::datasets::output {

/// Numbers keys from 0 in the order in which they are added. It is asked about every property of
/// every feature, where a standard map would take most of an export's time.
class KeyPositions {
 public:
  std::size_t size() const { return keys_.size(); }
  const std::string& operator[](std::size_t position) const { return keys_[position]; }

  std::optional<std::size_t> find(std::string_view key) const {
    if (!signatures_[signature_of(key)]) return std::nullopt;
    const std::uint32_t slot = slots_[slot_of(key)];
    return slot == 0 ? std::nullopt : std::optional<std::size_t>(slot - 1);
  }

  /// The key must be new. Returns its position.
  std::size_t add(std::string_view key) {
    keys_.emplace_back(key);
    signatures_[signature_of(key)] = true;
    const bool grows = keys_.size() * slots_per_key > slots_.size();
    if (grows) slots_.assign(2 * slots_.size(), 0);
    for (std::size_t i = grows ? 0 : keys_.size() - 1; i < keys_.size(); ++i)
      slots_[slot_of(keys_[i])] = static_cast<std::uint32_t>(i + 1);
    return keys_.size() - 1;
  }

 private:
  /// So sparse that an absent key is seldom compared with any.
  static constexpr std::size_t slots_per_key = 4;

  static constexpr std::size_t signatures = 1024;

  /// From the length and the first byte, which tell most absent keys without a hash.
  static std::size_t signature_of(std::string_view key) {
    return key.empty() ? 0
                       : (key.size() * 32 + static_cast<unsigned char>(key[0]) % 32) % signatures;
  }

  std::size_t slot_of(std::string_view key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = core::hash(key, 0) & mask;
    while (slots_[at] != 0 && keys_[slots_[at] - 1] != key) at = (at + 1) & mask;
    return at;
  }

  std::bitset<signatures> signatures_;
  std::vector<std::string> keys_;
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(256);  // A position plus one.
};

}  // namespace varve::datasets::output
