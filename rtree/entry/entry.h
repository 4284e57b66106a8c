#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>

#include "core/base/key.h"
#include "rtree/entry/boxes.h"

// The vocabulary of the R-tree. An `Entry` is a box, an id and a sign. A `Comparator` orders
// entries by the rank of their centres on a curve (curves.h), and components are packed in that
// order. A `Partitioner` decides how a merge's output is cut into components. A `Window` is the
// area of a search, and boxes.h has the arithmetic on boxes.

namespace varve::rtree {

/// Says that the feature `id` has this box or, if negative, that it no longer has this box.
///
/// A negative entry cancels one positive entry with the same box and id, in any component. The
/// result does not depend on order, so components can be searched and merged in any order.
struct Entry {
  Box box;
  core::Key id;
  bool negative = false;

  std::size_t size() const { return (is_point(box) ? 2 : 4) * sizeof(double) + id.size(); }
};

/// Orders by box, then by id, and ignores the sign.
inline std::partial_ordering compare(const Entry& a, const Entry& b) {
  return std::tie(a.box.west, a.box.south, a.box.east, a.box.north, a.id) <=>
         std::tie(b.box.west, b.box.south, b.box.east, b.box.north, b.id);
}

struct ByBoxAndId {
  bool operator()(const Entry& a, const Entry& b) const { return std::is_lt(compare(a, b)); }
};

/// An entry with its comparator's rank, which is computed once and then carried along.
struct RankedEntry {
  std::uint64_t rank = 0;
  Entry entry;

  friend std::partial_ordering operator<=>(const RankedEntry& a, const RankedEntry& b) {
    return a.rank != b.rank ? a.rank <=> b.rank : compare(a.entry, b.entry);
  }
};

/// Adds an entry to an R-tree's section of a batch.
void put_entry(std::string& section, const Entry& entry);

/// Reads what `put_entry` wrote. The id's tail points into the section.
Entry read_entry(core::Decoder& section);

}  // namespace varve::rtree
