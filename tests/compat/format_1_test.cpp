#include <fmt/core.h>

#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/datasets.h"

namespace varve::test {
namespace {

/// What README.md says was written.
Model model_of_format_1() {
  Model model;
  for (int n = 0; n < 600; ++n) {
    if (n == 5 || (n >= 200 && n < 220)) continue;
    const int x = n % 30;
    const int y = n / 30 + (n == 6 || (n >= 100 && n < 140) ? 40 : 0);
    const bool is_line = n % 10 == 0;
    model.put(std::to_string(n),
              is_line ? fmt::format("LINESTRING ({0} {1}, {0}.5 {1}.5)", x, y)
                      : fmt::format("POINT ({} {})", x, y),
              fmt::format(R"({{"kind":"{}","n":"{:040}"}})", is_line ? "line" : "point", n));
  }
  model.put("lighthouse-of-the-north",
            "POLYGON Z ((-3 60 1, -2 60 2, -2.123456789012 61 3, -3 60 1))", "null");
  model.put("1e3", "", R"({"name":"Ærø"})");

  const std::string ring = "(1 1, 1.1 1, 1.1 1.1, 1 1.1, 1 1)";
  model.put("n10", "POINT (2 2)", R"({"amenity":"bench"})");
  model.put("w10", "POLYGON (" + ring + ")", R"({"building":"yes"})");
  model.put("w11", "LINESTRING " + ring, R"({"highway":"primary"})");
  model.put("w12", "POLYGON (" + ring + ")", R"({"highway":"pedestrian","area":"yes"})");
  model.put("w13", "LINESTRING " + ring, R"({"leisure":"track","area":"no"})");
  model.put("r10", "MULTIPOLYGON ((" + ring + "))", R"({"landuse":"meadow"})");
  return model;
}

class Format1 : public testing::Test {
 protected:
  Format1() { std::filesystem::copy(source_path("tests/compat/format-1"), folder); }

  void expect_answers(const Database& store) const {
    EXPECT_TRUE(model.equals(store));
    const Model lines = model.only_with(R"("kind":"line")");
    for (const Box& window :
         {Box{-180, -90, 180, 90}, Box{4, 0, 20.2, 7}, Box{-2.5, 43.3, 12, 60}}) {
      for (const char* const index : {"default", "lazy", "curve"})
        EXPECT_TRUE(model.answers_like(store, window, {.index = index})) << index;
      EXPECT_TRUE(lines.answers_like(store, window, {.index = "lines"}));
    }
    EXPECT_EQ(check(folder), std::vector<std::string>());
  }

  Scratch scratch;
  std::string folder = scratch.path("store");
  Model model = model_of_format_1();
};

TEST_F(Format1, OpensWithTheRightAnswers) {
  const Database store = Database::open_read_only(folder);
  expect_answers(store);
  EXPECT_EQ(store.count(), 587);
  EXPECT_EQ(store.count(Box{0, 40, 30, 50}), 41);
  EXPECT_TRUE(store.get("1e3").value().id().is_json_number());
  EXPECT_EQ(store.stats().format_version, 1);
  EXPECT_EQ(store.options().primary_policy.substr(0, 11), "choose-best");
}

TEST_F(Format1, TakesWritesAndACompaction) {
  Database store = Database::open(folder);
  History history(1, 700);
  for (int i = 0; i < 20; ++i) store.write(history.batch(model, 40), Durability::logged);
  expect_answers(store);
  store.compact();
  store.close();
  expect_answers(Database::open(folder));
}

TEST_F(Format1, TakesAChangeFile) {
  Database store = Database::open(folder);
  apply_changes(store, {source_path("tests/cases/move-a-node.osc")});
  EXPECT_FALSE(store.get("n10"));
  EXPECT_EQ(store.get("w14").value().geometry().to_wkt(), "LINESTRING (1 1, 1.1 1, 1.2 0.5)");
  EXPECT_EQ(texts_of(store.ids(Box{1.5, 1.5, 1.5, 1.5})),
            (std::multiset<std::string>{"r10", "w10", "w11", "w12", "w13"}));
  EXPECT_EQ(check(folder), std::vector<std::string>());
}

}  // namespace
}  // namespace varve::test
