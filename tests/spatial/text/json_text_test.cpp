#include "spatial/text/json_text.h"

#include <simdjson.h>

#include <random>

#include "tests/support/checks.h"

namespace varve::spatial {
namespace {

TEST(JsonText, AgreesWithSimdjsonOnDamagedDocuments) {
  const std::string original =
      R"( {"name":"Zürich 東京 \"x\"\n\\ a longer stretch of plain text","n":[0,-1.5,2E+1,true,false,null,{}],"e":[]} )";
  const std::string alphabet = "\"\\{}[],:01-+. \n\tetu\x01\xc3\x80\xff";
  std::mt19937 random(1);
  simdjson::dom::parser parser;
  int valid = 0;
  for (int i = 0; i < 20000; ++i) {
    std::string text = original;
    for (int edits = 1 + i % 2; edits > 0; --edits) {
      text.replace(random() % text.size(), random() % 2, random() % 2,
                   alphabet[random() % alphabet.size()]);
    }
    const bool expected = parser.parse(text).error() == simdjson::SUCCESS;
    ASSERT_EQ(!find_json_fault(text), expected) << text;
    valid += expected ? 1 : 0;
  }
  EXPECT_GT(valid, 2000);
  EXPECT_LT(valid, 18000);
}

TEST(JsonText, TakesNumbersOfAnySize) {
  EXPECT_FALSE(
      find_json_fault(R"({"big":123456789012345678901234567890,"huge":1e999,"u":"\u00e9"})"));
}

TEST(JsonText, SaysWhereAndWhat) {
  const JsonFault fault = find_json_fault(R"({"a":[1,NaN]})").value();
  EXPECT_EQ(fault.offset, 8);
  EXPECT_EQ(fault.cause, "expected a JSON value, but found 'NaN'");
  EXPECT_TRUE(test::has(find_json_fault(std::string(100000, '[')).value().cause, "512 levels"));
}

TEST(JsonText, AnExcerptIsShortAndPrintable) {
  EXPECT_EQ(excerpt("a\n\x1b\xffé"), "a\\x0a\\x1b\\xffé");
  EXPECT_EQ(excerpt(std::string(1000, 'x')), std::string(60, 'x').append("..."));
}

}  // namespace
}  // namespace varve::spatial
