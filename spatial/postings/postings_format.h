#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "core/base/hash.h"

// The tag index. It is not a tree of its own: each group of leaves in the primary tree
// (core/btree/leaf_group.h) has, as its summary, the *postings* of its records, which list the
// positions of the records that have a key or a key and value. A write therefore looks nothing up,
// and the index cannot disagree with the records. A query drops the hits that newer runs replace.
//
// `RecordPacker` writes a group. It asks a `TermTable` for the dictionary's codes, and gives what
// it learns to `encode_postings`. A `CellGrid` records roughly where each record lies, so that a
// query with a place reads few records. `GroupPostings` reads the result.
//
// This file has the rows of a summary. See "Postings" in docs/format.md.

namespace varve::spatial {

/// After the header come the grid's edges, the names, the terms, the singles, the cells and the
/// position lists. The first list has the records that are not indexed.
struct PostingsHeader {
  std::array<float, 4> bounds = {};  ///< Of all geometries: west, south, east and north.
  std::uint32_t grid_size = 0;
  std::uint32_t names = 0;
  std::uint32_t terms = 0;
  std::uint32_t singles = 0;
  std::uint32_t list_bytes = 0;
  std::uint32_t unindexed = 0;  ///< How many records are not indexed.
};

inline std::uint32_t hash_of_name(std::string_view name) {
  return static_cast<std::uint32_t>(core::hash(name, 0));
}

/// A member's name, with its escapes resolved. Rows are ordered by hash. A name's terms and singles
/// end where those of the next row start, and one more row ends the last.
struct NameRow {
  std::uint32_t hash = 0;
  std::uint32_t code = 0;  ///< Of a key in the dictionary that has this name.
  std::uint32_t features = 0;
  std::uint32_t first_term = 0;
  std::uint32_t first_single = 0;
};

/// A value that is in the dictionary. Those of one name are ordered by fingerprint. Its list ends
/// where that of the next row starts, and one more row ends the last.
struct TermRow {
  std::uint16_t fingerprint = 0;
  std::uint16_t code = 0;
  std::uint32_t list = 0;
};

/// One use of a value that is not in the dictionary, and so is known only by its fingerprint. Those
/// of one name are ordered by fingerprint.
struct SingleRow {
  std::uint16_t fingerprint = 0;
  std::uint16_t position = 0;
};

}  // namespace varve::spatial
