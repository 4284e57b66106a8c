#include "spatial/postings/postings_sets.h"

#include <algorithm>
#include <array>
#include <bit>

#include "core/btree/leaf_group.h"

namespace varve::spatial {
namespace {

/// Up to this many postings, sorting is faster than going through a bitmap.
constexpr std::size_t max_sorted = 128;

void unite_through_bitmaps(std::vector<Posting>& postings) {
  std::array<std::uint64_t, core::max_group_entries / 64> present{};
  std::array<std::uint64_t, core::max_group_entries / 64> proven{};
  for (const auto [position, is_proven, is_inside] : postings) {
    present[position / 64U] |= std::uint64_t{1} << position % 64U;
    proven[position / 64U] |= std::uint64_t{is_proven} << position % 64U;
  }
  postings.clear();
  for (std::size_t word = 0; word < present.size(); ++word) {
    for (std::uint64_t rest = present[word]; rest != 0; rest &= rest - 1) {
      const auto bit = static_cast<std::size_t>(std::countr_zero(rest));
      postings.push_back(
          {static_cast<std::uint16_t>(64 * word + bit), (proven[word] >> bit & 1) != 0});
    }
  }
}

}  // namespace

void sort_and_unite(std::vector<Posting>& postings) {
  if (std::ranges::adjacent_find(postings, std::greater_equal(), &Posting::position) ==
      postings.end())
    return;
  if (postings.size() > max_sorted) return unite_through_bitmaps(postings);
  std::ranges::sort(postings, {}, [](const Posting& posting) {
    return 2 * posting.position + (posting.is_proven ? 0 : 1);
  });
  postings.erase(std::ranges::unique(postings, {}, &Posting::position).begin(), postings.end());
}

void intersect(Postings& postings, const Postings& others) {
  std::size_t kept = 0;
  auto other = others.begin();
  for (const auto [position, is_proven, is_inside] : postings) {
    while (other != others.end() && other->position < position) ++other;
    if (other != others.end() && other->position == position)
      postings[kept++] = {position, is_proven && other->is_proven};
  }
  postings.resize(kept);
}

}  // namespace varve::spatial
