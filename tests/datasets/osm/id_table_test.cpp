#include "datasets/osm/id_table.h"

#include <gtest/gtest.h>

#include <functional>
#include <map>
#include <random>

#include "tests/support/scratch.h"

namespace varve::datasets {
namespace {

/// Rising ids with every hundredth out of order, some of them put twice, and lookups between.
void expect_like_a_map(const std::function<std::int64_t(std::int64_t)>& id_at) {
  std::mt19937_64 random(1);
  IdTable<std::int64_t> table(nullptr);
  std::map<std::int64_t, std::int64_t> model;
  for (std::int64_t i = 0; i < 20000; ++i) {
    const auto earlier = [&] { return id_at(static_cast<std::int64_t>(random() >> 1) % (i + 1)); };
    const std::int64_t id = i % 100 == 99 ? earlier() | 1 : id_at(i);
    table.put(id, i);
    model[id] = i;
    for (const std::int64_t sought : {earlier(), earlier() ^ 1, id, INT64_MIN, INT64_MAX}) {
      table.prefetch(sought);
      const std::int64_t* const found = table.find(sought);
      ASSERT_EQ(found != nullptr ? *found : -1, model.contains(sought) ? model[sought] : -1);
    }
  }
}

TEST(IdTable, FindsWhatAMapDoesHoweverTheIdsAreSpread) {
  expect_like_a_map([](std::int64_t i) { return i; });
  expect_like_a_map([](std::int64_t i) { return i / 500 * 1000000007 + i % 500 * 2 - 3000000000; });
  expect_like_a_map([](std::int64_t i) { return i * i * i * i; });
  expect_like_a_map([](std::int64_t i) { return (i - 10000) * (INT64_MAX / 10000); });
}

TEST(SpilledArray, KeepsItsElementsAsItMovesToAMappingAndToAFile) {
  const test::Scratch scratch;
  constexpr std::uint64_t budget = 5 << 20;
  Spill spill{scratch.path(""), budget};
  {
    SpilledArray<std::uint32_t> numbers(&spill);
    const auto fill_to = [&](std::uint32_t count) {
      for (auto i = static_cast<std::uint32_t>(numbers.size()); i < count; ++i)
        numbers.push_back(i);
      return std::ranges::all_of(numbers,
                                 [next = 0U](std::uint32_t n) mutable { return n == next++; });
    };
    EXPECT_TRUE(fill_to(1000000));
    EXPECT_EQ(spill.bytes_left, budget - (4 << 20));
    EXPECT_TRUE(fill_to(2000000));
    EXPECT_EQ(spill.bytes_left, budget);
    SpilledArray<char> letters(&spill);
    for (int i = 0; i < 300000; ++i) letters.push_back('a');
    EXPECT_EQ(spill.bytes_left, budget - (2 << 20));
  }
  EXPECT_EQ(spill.bytes_left, budget);
}

}  // namespace
}  // namespace varve::datasets
