#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "spatial/postings/cell_grid.h"
#include "spatial/postings/term_table.h"

namespace varve::spatial {

/// What the postings of one group are made from. Everything is in the order of positions.
struct GroupContents {
  struct Use {
    std::uint32_t term;
    std::uint16_t position;
  };

  std::vector<Use> uses;  ///< The first member of each name in each record, unless it is null.
  std::vector<std::uint16_t> unindexed;
  std::vector<FloatBox> boxes;  ///< One for each entry, tombstones included.
};

/// Returns the summary of a group. See postings_format.h.
std::string encode_postings(const GroupContents& contents, const TermTable& table);

}  // namespace varve::spatial
