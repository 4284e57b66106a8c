#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace varve::core {

/// Stands in for an entry during a sort: the entry's sort key, and its position in its container.
struct Ranked {
  std::uint64_t rank;
  std::uint32_t position;
};

/// Sorts by rank. Equal ranks keep their order.
void radix_sort(std::vector<Ranked>& items);

/// Sorts by rank, and where ranks are equal by `before(position, position)`, a total order.
template <class Before>
void radix_sort(std::vector<Ranked>& items, const Before& before) {
  radix_sort(items);
  const auto same_rank = [](const Ranked& a, const Ranked& b) { return a.rank == b.rank; };
  for (auto tie = items.begin();
       (tie = std::adjacent_find(tie, items.end(), same_rank)) != items.end();) {
    const auto end =
        std::find_if(tie, items.end(), [&](const Ranked& item) { return item.rank != tie->rank; });
    std::sort(tie, end,
              [&](const Ranked& a, const Ranked& b) { return before(a.position, b.position); });
    tie = end;
  }
}

}  // namespace varve::core
