#include "rtree/entry/curves.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <map>
#include <random>

namespace varve::rtree {
namespace {

/// The textbook form, one bit at a time.
std::uint64_t slow_hilbert(std::uint32_t x, std::uint32_t y) {
  std::uint64_t distance = 0;
  for (std::uint32_t half = 1U << 31; half > 0; half /= 2) {
    const bool right = (x & half) != 0;
    const bool top = (y & half) != 0;
    const std::uint64_t quadrant = right ? 3U - (top ? 1U : 0U) : 0U + (top ? 1U : 0U);
    distance += quadrant * half * half;
    if (!top) std::tie(x, y) = right ? std::pair(~y, ~x) : std::pair(y + 0, x + 0);
  }
  return distance;
}

TEST(Hilbert, TheTablesEqualTheTextbook) {
  std::mt19937 random(1);
  for (int i = 0; i < 10000; ++i) {
    const auto x = static_cast<std::uint32_t>(random());
    const auto y = static_cast<std::uint32_t>(random());
    ASSERT_EQ(hilbert(x, y), slow_hilbert(x, y));
  }
  EXPECT_EQ(hilbert(UINT32_MAX, 0), UINT64_MAX);
}

TEST(ZOrder, InterleavesBits) {
  for (int bit = 0; bit < 32; ++bit) {
    EXPECT_EQ(z_order(1U << bit, 0), std::uint64_t{1} << 2 * bit);
    EXPECT_EQ(z_order(0, 1U << bit), std::uint64_t{2} << 2 * bit);
  }
  EXPECT_EQ(z_order(UINT32_MAX, 0), 0x5555555555555555);
}

TEST(Hilbert, EachStepGoesToANeighbour) {
  std::map<std::uint64_t, std::pair<int, int>> cells;
  for (int x = 0; x < 64; ++x) {
    for (int y = 0; y < 64; ++y)
      cells[hilbert(static_cast<std::uint32_t>(x), static_cast<std::uint32_t>(y))] = {x, y};
  }
  ASSERT_EQ(cells.rbegin()->first, 64 * 64 - 1);
  for (std::uint64_t i = 1; i < cells.size(); ++i) {
    EXPECT_EQ(std::abs(cells.at(i).first - cells.at(i - 1).first) +
                  std::abs(cells.at(i).second - cells.at(i - 1).second),
              1);
  }
}

}  // namespace
}  // namespace varve::rtree
