#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "spatial/feature/properties.h"
#include "varve/query.h"

namespace varve::spatial {

/// Tests up to 64 lists of conditions, those of a store's indexes, in one pass over a feature's
/// properties. Bit i of a mask stands for the list that was added i-th.
class ConditionTable {
 public:
  void add(std::span<const Condition> conditions);

  /// The mask of the lists of which all conditions hold.
  std::uint64_t satisfied_by(const Properties& properties) const;

 private:
  struct Key {
    std::size_t number = 0;
    std::vector<std::pair<std::uint64_t, std::string>> values;  // Each with the bit of its list.
  };

  std::uint64_t all_ = 0;
  std::map<std::string, Key, std::less<>> keys_;
  std::vector<std::uint64_t> lists_of_key_;  // By the key's number.
};

}  // namespace varve::spatial
