#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/btree/entry.h"
#include "core/io/file_range.h"
#include "core/tree/component.h"

// A tree with a `GroupPacker` has its leaves in *groups*. Each group is followed by two tables that
// the packer has made from the group's entries, and which the engine does not interpret: a
// *dictionary*, without which the packed values cannot be read, and a *summary*, which finds
// entries by what their values hold. Every flush and merge writes both anew with the leaves, so
// they cannot disagree with the entries. A writer holds the tables of only one group in memory.

namespace varve::core {

/// An entry's *position* is its number within its group, and fits in 16 bits.
inline constexpr std::uint32_t max_group_entries = 1U << 16;

/// Packs the values of one group after another. For one thread at a time.
class GroupPacker {
 public:
  struct Tables {
    std::string dictionary;
    std::string summary;
  };

  virtual ~GroupPacker() = default;

  /// Takes the group's next entry, whose value may have been packed for another group. Returns the
  /// value to store, which is valid until the next call, or nothing for a tombstone.
  virtual std::optional<std::string_view> pack(const Entry& entry) = 0;

  /// Whether the group must end before it has `max_group_entries`.
  virtual bool is_full() const = 0;

  /// Ends the group. The next entry starts a new one.
  virtual Tables finish() = 0;
};

/// A group in an open file.
struct LeafGroup {
  BlockRange leaves;             ///< Counted from the start of the file.
  std::uint64_t leaves_end = 0;  ///< The offset at which its last leaf ends.
  std::uint32_t entries = 0;
  FileRange dictionary;
  FileRange summary;
};

}  // namespace varve::core
