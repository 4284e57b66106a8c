#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"

namespace varve::test {
namespace {

class Filter : public testing::Test {
 protected:
  Filter() {
    database.put(1, Geometry::from_wkt("LINESTRING (1 1, 3 3)"), R"({
      "n": 7, "real": 0.5, "big": 9007199254740993, "speed": "60", "mph": "50 mph", "yes": true,
      "name": "Straße 5% Café", "quote": "it's", "addr:street": "A", "a \"b\"": 1, "nothing": null,
      "day": "2024-02-29", "at": "2024-02-29T23:30:00-01:00", "kana": "が",
      "list": ["a", 2, [3]], "empty": [], "point": 1, "名": "x"})");
    database.flush();
  }

  /// `yes`, `no` or `unknown`, as the filter and its negation tell.
  std::string truth(const std::string& filter) const {
    const bool holds = database.count({.filter = filter}) == 1;
    const bool fails = database.count({.filter = "NOT (" + filter + ")"}) == 1;
    EXPECT_FALSE(holds && fails) << filter;
    if (holds) return "yes";
    return fails ? "no" : "unknown";
  }

  void expect(const char* outcome, std::initializer_list<const char*> filters) const {
    for (const char* const filter : filters) EXPECT_EQ(truth(filter), outcome) << filter;
  }

  testing::AssertionResult is_wrong(const std::string& filter, std::string_view words,
                                    ErrorCode code = ErrorCode::invalid_argument) const {
    return fails(code, words, [&] { database.count({.filter = filter}); });
  }

  Database database = create_in(std::make_shared<MemoryFileSystem>());
};

TEST_F(Filter, ReadsTextAsTheKindOfTheOtherSide) {
  expect("yes",
         {"speed > 50", "speed = 60.0", "speed IN (50, 6e1)", "n = '7'", "n = '07'", "speed < '7'",
          "speed BETWEEN n AND 60", "yes = TRUE", "yes = 'true'", "big > 9007199254740992",
          "day = DATE('2024-02-29')", "at = TIMESTAMP('2024-03-01T00:30:00Z')",
          "at = DATE('2024-03-01')", "at > TIMESTAMP('2024-03-01T00:29:59.999999Z')"});
  expect("no",
         {"speed = '60.0'", "speed IN ('50', '060')", "big = 9007199254740992", "yes <> true"});
  expect("unknown",
         {"mph > 50", "mph <= 50", "mph IN (50)", "mph IN ('a', 50)", "absent = 1", "nothing <> 1",
          "name > DATE('2024-01-01')", "yes = 1", "list = 'a'", "absent = absent"});
}

TEST_F(Filter, HasThreeValuedLogic) {
  expect("yes",
         {"absent = 1 OR n = 7", "absent IS NULL", "nothing IS NULL", "(absent = 1) IS NULL",
          "n = 1 AND n = 2 OR n = 7", "NOT n = 1 AND TRUE", "geom IS NOT NULL", "n / 0 IS NULL"});
  expect("no", {"absent = 1 AND n = 1", "list IS NULL", "FALSE", "n BETWEEN absent AND 3"});
  expect("unknown", {"absent = 1 OR n = 1", "absent = 1 AND n = 7", "absent NOT IN (1)",
                     "absent NOT LIKE 'a'", "n NOT BETWEEN absent AND 9"});
}

TEST_F(Filter, DoesArithmetic) {
  expect("yes",
         {"n = 1 + 2 * 3", "n = (1 + 2.5) * 2", "n - 2 - 1 = 4", "n / 2 = 3.5", "n DIV 2 = 3",
          "-n div 2 = -3", "n % 4 = 3", "2 ^ 3 ^ 2 = 512", "-2 ^ 2 = 4", "n * -1 = -7", "n-1 = +6",
          "speed / real = 120", "big - 1 = 9007199254740992", "0.1 + 0.2 > 0.3", ".5 = real"});
}

TEST_F(Filter, MatchesAndFoldsText) {
  expect("yes", {"name LIKE 'Stra_e%'", "name LIKE '%5\\%%_é'", "name LIKE '%%%'", "n LIKE '7'",
                 "CASEI(name) LIKE casei('STRASSE %')", "ACCENTI(name) LIKE '%Cafe'",
                 "quote = 'it''s'", "quote = 'it\\'s'", "ACCENTI(kana) = 'が'",
                 "CASEI('E\u0301') = CASEI('é')", R"("addr:street" = 'A')", "addr:street = 'A'",
                 R"("a ""b""" = 1)", "point = 1", "名='x'"});
  expect("no", {"name LIKE 'stra%'", "name LIKE '%5\\_%'", "name LIKE 'Straße'", "name LIKE ''",
                "kana LIKE '__'", "ACCENTI(kana) = 'か'"});
}

TEST_F(Filter, LikeTakesNoExponentialTime) {
  std::string pattern;
  for (int i = 0; i < 200; ++i) pattern += "%a";
  EXPECT_EQ(truth(fmt::format("'{}' LIKE '{}%b'", std::string(5000, 'a'), pattern)), "no");
}

TEST_F(Filter, ComparesArraysAsSets) {
  expect("yes", {"A_CONTAINS(list, ('a'))", "A_CONTAINS(list, (2.0, (3)))",
                 "A_EQUALS(list, ((3), 2, 'a', 2))", "A_CONTAINEDBY(empty, list)",
                 "A_OVERLAPS(('z', 'a'), list)", "A_EQUALS(empty, ())"});
  expect("no", {"A_CONTAINS(list, (3))", "A_OVERLAPS(list, empty)", "A_EQUALS(list, ('a', 2))"});
  expect("unknown", {"A_CONTAINS(name, ('a'))", "A_OVERLAPS(absent, list)"});
}

/// Of Allen's thirteen relations exactly one holds between two proper intervals.
TEST_F(Filter, KnowsHowIntervalsRelate) {
  const std::vector<std::tuple<std::string, int, int>> relations = {
      {"before", 10, 11},   {"meets", 10, 13},    {"overlaps", 10, 14},     {"finishedBy", 10, 16},
      {"contains", 10, 19}, {"starts", 13, 14},   {"equals", 13, 16},       {"startedBy", 13, 19},
      {"during", 14, 15},   {"finishes", 14, 16}, {"overlappedBy", 14, 19}, {"metBy", 16, 19},
      {"after", 18, 19}};
  for (const auto& [holding, start, end] : relations) {
    const auto truth_of = [&, from = start, to = end](const std::string& name) {
      return truth(fmt::format(
          "T_{}(INTERVAL('2024-01-{}', '2024-01-{}'), INTERVAL('2024-01-13', '2024-01-16'))", name,
          from, to));
    };
    for (const auto& [name, unused_start, unused_end] : relations)
      EXPECT_EQ(truth_of(name), name == holding ? "yes" : "no") << name << " for " << holding;
    EXPECT_EQ(truth_of("disjoint"), holding == "before" || holding == "after" ? "yes" : "no");
    EXPECT_NE(truth_of("intersects"), truth_of("disjoint"));
  }
  expect("yes", {"T_DURING(day, INTERVAL('..', '..'))", "T_BEFORE(day, at)",
                 "T_STARTS(INTERVAL(day, at), INTERVAL('2024-02-29', '..'))"});
  expect("unknown", {"T_BEFORE(name, at)", "T_INTERSECTS(INTERVAL(day, absent), at)"});
}

TEST_F(Filter, RelatesGeometriesInEitherOrder) {
  expect("yes",
         {"S_WITHIN(geom, BBOX(0, 0, 4, 4))", "S_CONTAINS(BBOX(0, 0, -9, 4, 4, 9), geometry)",
          "S_CROSSES(LINESTRING Z (1 3 0, 3 1 0), geom)", "S_TOUCHES(geom, point(1 1))",
          "S_DISJOINT(geom, BBOX(170, 0, -170, 4))", "S_EQUALS(geom, geom)",
          "S_WITHIN(POINT(179 0), BBOX(170, -1, -170, 1))",
          "S_INTERSECTS(geom, POINT(9 9)) OR S_INTERSECTS(geom, MULTIPOINT(2 2, 8 8))"});
  expect("no", {"S_INTERSECTS(geom, POINT(1 3))", "S_WITHIN(BBOX(0, 0, 4, 4), geom)",
                "S_INTERSECTS(geom, POLYGON EMPTY)"});
  database.put(1, Geometry());
  expect("unknown", {"S_INTERSECTS(geom, POINT(1 1))", "S_DISJOINT(geom, POINT(1 1))"});
  expect("yes", {"geom IS NULL"});
}

TEST_F(Filter, AnErrorShowsThePlaceAndWhatWasExpected) {
  EXPECT_TRUE(is_wrong("名 = 1 AND\n\tb >", "character 15: expected a key, a number"));
  EXPECT_TRUE(is_wrong("名 = 1 x", "\n  名 = 1 x\n         ^"));
  EXPECT_TRUE(is_wrong(std::string(200, 'k') + " = )" + std::string(200, ' '), "\n  ...kkk"));
  for (const auto& [filter, words] : std::vector<std::pair<std::string, std::string>>{
           {" ", "but it ends"},
           {"a = 'b", "the single quote that ends the text"},
           {"\"a = 1", "the double quote that ends the key"},
           {"(a = 1", "a closing parenthesis"},
           {"a = 1 = 2", "character 7"},
           {"a", "a condition on this key"},
           {"a = 1 AND 2", "character 11: expected a condition"},
           {"a = NULL", "IS NULL"},
           {"a IS 1", "NULL or NOT NULL"},
           {"a NOT 1", "LIKE, BETWEEN or IN"},
           {"a BETWEEN 1 OR 2", "expected AND"},
           {"a IN 1", "a list in parentheses"},
           {"a IN ()", "at least one value"},
           {"a = (1, 2)", "a single value"},
           {"a = 1e999", "beyond the range"},
           {"upper(a) = 'A'", "no function 'upper'"},
           {"CASEI(a, b) = 'A'", "takes one argument"},
           {"a = DATE('2023-02-29')", "expected a date"},
           {"a = TIMESTAMP('2023-02-01T25:00:00Z')", "expected a timestamp"},
           {"T_AFTER(a, INTERVAL('2024-01-02', '2024-01-01'))", "ends before it starts"},
           {"T_AFTER(a, 5)", "DATE(...)"},
           {"S_WITHIN(shape, POINT(1 1))", "expected geom"},
           {"S_WITHIN(geom, BBOX(0, 5, 1, 4))", "south above its north"},
           {"S_WITHIN(geom, POINT(1))", "character 16"},
           {"a = '\xff'", "not UTF-8"}}) {
    EXPECT_TRUE(is_wrong(filter, words)) << filter;
  }
}

TEST_F(Filter, HasLimitsOnLengthAndNesting) {
  const auto repeated = [](std::string_view text, int times) {
    std::string all;
    while (times-- > 0) all += text;
    return all;
  };
  EXPECT_EQ(truth(repeated("(n = 1 OR NOT ", 49) + "n = 1" + repeated(")", 49)), "yes");
  EXPECT_EQ(truth(repeated("n = 1 OR ", 20'000) + "n = 7"), "yes");
  EXPECT_EQ(truth("n IN (" + repeated("1, ", 100'000) + "7)"), "yes");
  for (const std::string& deep :
       {repeated("(", 100'000), repeated("NOT ", 100'000), repeated("-", 100'000),
        repeated("n^", 100'000), repeated("n+", 100'000), repeated("casei(", 100'000)})
    EXPECT_TRUE(is_wrong(deep, "nested more than 100 deep", ErrorCode::limit_exceeded));
  EXPECT_TRUE(
      is_wrong(repeated(" ", 1 << 20) + "TRUE", "the limit is 1048576", ErrorCode::limit_exceeded));
}

TEST_F(Filter, TakesAnyWhiteSpaceAndRefusesABareDate) {
  expect("yes", {"1\u00a0<\u20032", "name\u3000IS NOT NULL", "2000 - 01 - 01 = 1998"});
  EXPECT_TRUE(is_wrong("since > 2000-01-01", "DATE("));
}

TEST_F(Filter, HintsAtQuotesForAKeyThatIsAlsoAValue) {
  database.put("lot", Point{}, R"({"amenity":"parking","parking":"surface"})");
  EXPECT_TRUE(
      has(database.hints({.filter = "amenity = parking"}).at(0), "also a value of amenity"));
  EXPECT_TRUE(database.hints({.filter = R"(amenity = "parking")"}).empty());
}

TEST_F(Filter, HintsAtQuotesOnlyForAKeyThatNoFeatureHas) {
  for (const char* const filter :
       {"name = cafe", R"(name IN ('a', "cafe"))", "CASEI(name) LIKE CASEI(cafe)"})
    EXPECT_TRUE(has(database.hints({.filter = filter}).at(0), "single quotes: 'cafe'")) << filter;
  for (const char* const filter : {"name = speed", "cafe = 'name'", "cafe IS NULL", ""})
    EXPECT_EQ(database.hints({.filter = filter}), std::vector<std::string>()) << filter;
}

TEST_F(Filter, IsSentToTheIndexes) {
  WriteBatch batch;
  for (int id = 2; id < 2000; ++id)
    batch.put(id, Point{id / 100.0, 50}, fmt::format(R"({{"k":"v{}","m":{}}})", id % 100, id % 50));
  database.write(batch);
  database.add_index({"v7", {}, {{"k", "v7"}}});
  const auto work = [&](const char* filter) {
    return database.explain({.filter = filter}, Answer::ids);
  };
  for (const char* const filter :
       {"k = 'v1'", "k IN ('v1', 'v2')", "m = 3 AND k = 'v3'", "m = 3 OR n = 7",
        "speed IS NOT NULL", "k LIKE 'v1_'", "m > 48"}) {
    EXPECT_EQ(work(filter).plan, "tag index") << filter;
    EXPECT_EQ(work(filter).fetched, work(filter).matches) << filter;
  }
  EXPECT_EQ(work("speed IS NULL").plan, "scan");
  EXPECT_EQ(work("S_INTERSECTS(BBOX(5, 49, 6, 51), geom)").fetched, 0);
  EXPECT_EQ(work("S_INTERSECTS(geom, BBOX(5, 49, 6, 51)) AND k = 'v7'").index, "v7");
  EXPECT_LT(work("S_EQUALS(geom, POINT(5 50)) OR S_EQUALS(geom, POINT(5.1 50))").fetched, 20);
}

}  // namespace
}  // namespace varve::test
