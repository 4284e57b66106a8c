#include "core/base/coding.h"

#include <rapidcheck.h>

#include <algorithm>
#include <cstdlib>
#include <random>

#include "core/base/key.h"
#include "core/base/radix_sort.h"
#include "core/btree/bloom_filter.h"
#include "tests/support/checks.h"

#define XXH_INLINE_ALL
#define XXH_VECTOR XXH_SCALAR
#include <xxhash.h>

namespace varve::core {
namespace {

TEST(Coding, ReadsBackWhatWasWritten) {
  setenv("RC_PARAMS", "seed=1", 0);  // RapidCheck's only public way to fix its seed.
  EXPECT_TRUE(rc::check([](std::uint64_t natural, std::int64_t integer, const std::string& text) {
    std::string bytes;
    put_varint(bytes, natural);
    const bool size_is_known = bytes.size() == varint_size(natural);
    put_signed_varint(bytes, integer);
    put_sized(bytes, text);
    Decoder in(bytes, "test");
    return size_is_known && in.varint() == natural && in.signed_varint() == integer &&
           in.sized() == text && in.done();
  }));
}

TEST(Coding, ReadsAPairOfAnySizesBeforeAnyNumberOfBytes) {
  std::vector<std::int64_t> numbers = {INT64_MIN, INT64_MAX};
  for (int bits = 6; bits < 63; bits += 7) {  // On each side of each change of size.
    const std::int64_t edge = std::int64_t{1} << bits;
    numbers.insert(numbers.end(), {edge - 1, edge, -edge, -edge - 1, edge / 3});
  }
  for (const std::int64_t first : numbers) {
    for (const std::int64_t second : numbers) {
      std::string bytes;
      put_signed_varint(bytes, first);
      put_signed_varint(bytes, second);
      for (const std::string_view rest : {"", "\x01", "\xff\xff\xff\xff\xff\xff", "abcdefgh"}) {
        const std::string all = bytes + std::string(rest);
        Decoder in(all, "test");
        ASSERT_EQ(in.signed_varint_pair(), (std::array{first, second}));
        ASSERT_EQ(in.rest(), rest);
      }
      bytes.pop_back();
      ASSERT_THROW(Decoder(bytes, "test").signed_varint_pair(), Error);
    }
  }
}

TEST(Coding, VarintsAreLeb128) {
  std::string bytes;
  put_varint(bytes, 624485);
  put_signed_varint(bytes, -2);
  EXPECT_EQ(bytes, "\xe5\x8e\x26\x03");
}

TEST(Coding, NeverReadsPastTheEnd) {
  EXPECT_TRUE(test::fails(ErrorCode::corrupt, "origin is damaged",
                          [] { Decoder("\x05xy", "origin").sized(); }));
  EXPECT_TRUE(test::fails(ErrorCode::corrupt, "no end",
                          [] { Decoder(std::string(11, '\xff'), "").varint(); }));
}

TEST(Coding, HashesAreThePublishedOnes) {
  EXPECT_EQ(hash("", 0), 0x2d06800538d394c2);
  EXPECT_EQ(mix(0x9e3779b97f4a7c15), 0xe220a8397b1dcdaf);  // SplitMix64's first output from seed 0.
}

TEST(Coding, HashesInVectorsEqualScalarOnes) {
  std::mt19937_64 random(1);
  for (std::string bytes; bytes.size() < 5000; bytes += static_cast<char>(random())) {
    const std::uint64_t seed = bytes.size() % 7 == 0 ? 0 : random();
    ASSERT_EQ(hash(bytes, seed), XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed));
  }
}

TEST(RadixSort, EqualsAStableSort) {
  std::mt19937_64 random(1);
  for (const std::uint32_t size : {0U, 1U, 48U, 49U, 1000U, 30000U}) {
    for (const std::uint64_t mask :
         {~0UL, 0xffUL, 0x3UL, 0xf00000000000000fUL, 0xffff0000UL, 0UL}) {
      std::vector<Ranked> items(size);
      for (std::uint32_t i = 0; i < size; ++i) items[i] = {random() & mask, i};
      std::vector<Ranked> expected = items;
      std::ranges::stable_sort(expected, {}, &Ranked::rank);
      radix_sort(items);
      EXPECT_TRUE(std::ranges::equal(items, expected, {}, &Ranked::position, &Ranked::position))
          << size << " " << mask;
    }
  }
}

TEST(BloomFilter, HasEveryKeyAndFewOthers) {
  constexpr std::uint64_t keys = 50000;
  BloomFilterBuilder builder(keys);
  for (std::uint64_t i = 0; i < keys; ++i) builder.add(Key{i}.hash());
  const std::span<const BloomBlock> blocks = builder.finish();
  const auto hits_from = [&](std::uint64_t first) {
    std::uint64_t hits = 0;
    for (std::uint64_t i = first; i < first + keys; ++i) {
      const std::uint64_t hash = Key{i}.hash();
      hits += blocks[BloomBlock::of(hash, blocks.size())].may_contain(hash) ? 1U : 0U;
    }
    return hits;
  };
  EXPECT_EQ(hits_from(0), keys);
  EXPECT_LT(hits_from(keys), keys / 130);
}

}  // namespace
}  // namespace varve::core
