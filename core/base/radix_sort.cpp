#include "core/base/radix_sort.h"

#include <array>
#include <bit>
#include <cstddef>
#include <numeric>
#include <span>

namespace varve::core {
namespace {

constexpr int digit_bits = 8;
constexpr std::size_t digit_values = std::size_t{1} << digit_bits;

/// Up to this many items, insertion sort is faster than a counting pass.
constexpr std::size_t max_inserted = 48;

void insertion_sort(std::span<Ranked> items) {
  for (std::size_t i = 1; i < items.size(); ++i) {
    const Ranked item = items[i];
    std::size_t at = i;
    for (; at > 0 && items[at - 1].rank > item.rank; --at) items[at] = items[at - 1];
    items[at] = item;
  }
}

/// Most significant digit first, starting at the highest bit in which the ranks differ. That skips
/// what dense ids and clustered curve keys have in common, and soon works within the cache.
void sort_range(std::span<Ranked> items, std::span<Ranked> scratch) {
  if (items.size() <= max_inserted) {
    insertion_sort(items);
    return;
  }
  std::uint64_t differing = 0;
  for (const Ranked& item : items) differing |= item.rank ^ items.front().rank;
  const int shift = std::max(0, 64 - std::countl_zero(differing) - digit_bits);
  const auto digit = [shift](const Ranked& item) { return (item.rank >> shift) % digit_values; };

  std::array<std::uint32_t, digit_values> next{};
  for (const Ranked& item : items) ++next[digit(item)];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), std::uint32_t{0});
  for (const Ranked& item : items) scratch[next[digit(item)]++] = item;
  std::ranges::copy(scratch.first(items.size()), items.begin());
  if (shift == 0) return;

  std::uint32_t begin = 0;
  for (const std::uint32_t end : next) {
    if (end - begin > 1) sort_range(items.subspan(begin, end - begin), scratch);
    begin = end;
  }
}

}  // namespace

void radix_sort(std::vector<Ranked>& items) {
  if (std::ranges::is_sorted(items, {}, &Ranked::rank)) return;
  std::vector<Ranked> scratch(items.size());
  sort_range(items, scratch);
}

}  // namespace varve::core
