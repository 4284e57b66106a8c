#include "varve/id.h"

#include <gtest/gtest.h>

#include <limits>
#include <vector>

namespace varve {
namespace {

using namespace std::string_literals;

TEST(Id, ANumberAndItsCanonicalTextAreOneId) {
  EXPECT_EQ(Id(42), Id("42"));
  EXPECT_EQ(std::hash<Id>()(42), std::hash<Id>()("42"));
  EXPECT_TRUE(Id(42).is_json_number());
  EXPECT_FALSE(Id("42").is_json_number());
  EXPECT_EQ(Id("42").as_integer(), 42);
  for (const char* const text :
       {"042", "+42", "42.0", " 42", "-0", "4e1", "9223372036854775808", "n42", ""}) {
    EXPECT_EQ(Id(text).as_integer(), std::nullopt) << text;
  }
}

TEST(Id, KeepsEveryInteger) {
  for (int bit = 0; bit < 63; ++bit) {
    const std::int64_t power = std::int64_t{1} << bit;
    for (const std::int64_t number :
         {power, power - 1, -power, -power - 1, power - 1 + power, -power - power}) {
      EXPECT_EQ(Id(number).as_integer(), number);
      EXPECT_EQ(Id(number).to_string(), std::to_string(number));
    }
  }
  EXPECT_EQ(Id(std::numeric_limits<std::uint64_t>::max()).to_string(), "18446744073709551615");
}

TEST(Id, OtherNumbersAreTextAsSpelled) {
  const Id id = Id::from_json_number("1.0");
  EXPECT_EQ(id, Id("1.0"));
  EXPECT_TRUE(id.is_json_number());
  EXPECT_THROW(Id::from_json_number("1,\"x\":2"), Error);
}

TEST(Id, SortsByFamilyAndNumberAndThenByBytes) {
  const std::vector<std::string> rising = {"-9223372036854775808",
                                           "-576460752303423489",
                                           "-576460752303423488",
                                           "-1",
                                           "0",
                                           "9",
                                           "10",
                                           "576460752303423487",
                                           "576460752303423488",
                                           "576460752303423489",
                                           "9223372036854775807",
                                           "n-3",
                                           "n2",
                                           "n10",
                                           "n9223372036854775807",
                                           "w1",
                                           "r1",
                                           "auto:2",
                                           "auto:10",
                                           "",
                                           "\0"s,
                                           "042",
                                           "abc",
                                           "abc\0"s,
                                           "abcdefg",
                                           "abcdefg\0"s,
                                           "abcdefgh",
                                           "abcdefh",
                                           "n",
                                           "n01",
                                           "é"};
  for (std::size_t i = 0; i < rising.size(); ++i) {
    EXPECT_EQ(Id(rising[i]).to_string(), rising[i]);
    for (std::size_t j = 0; j < i; ++j)
      EXPECT_LT(Id(rising[j]), Id(rising[i])) << rising[j] << " " << rising[i];
  }
}

}  // namespace
}  // namespace varve
