#pragma once

#include <cstdint>
#include <vector>

namespace varve::spatial {

/// A record that may match a `TagQuery`.
struct Posting {
  std::uint16_t position = 0;
  bool is_proven =
      false;  ///< The postings prove the match, so the record's properties need no test.
  bool is_inside = false;  ///< Its cell proves that its geometry matches. Set by the query.
};

/// In the order of positions, and with each position once.
using Postings = std::vector<Posting>;

/// Turns postings in any order into `Postings`. A position is proven if any of its copies is.
void sort_and_unite(std::vector<Posting>& postings);

/// Keeps the positions that are in both. A position is proven if it is proven in both.
void intersect(Postings& postings, const Postings& others);

}  // namespace varve::spatial
