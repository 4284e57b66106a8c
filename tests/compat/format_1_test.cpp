#include "tests/compat/fixtures.h"
#include "tests/support/checks.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/datasets.h"

namespace varve::test {
namespace {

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
    EXPECT_EQ(versions_in(read_folder(folder)), std::set<int>{1});
    EXPECT_EQ(store.stats().format_version, 1);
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
  EXPECT_EQ(store.options().primary_policy.substr(0, 11), "choose-best");
}

TEST_F(Format1, TakesWritesAndACompaction) {
  Database store = Database::open(folder);
  History history(1, 700);
  for (int i = 0; i < 20; ++i) store.write(history.batch(model, 40), Durability::logged);
  store.wait_for_merges();
  expect_answers(store);
  store.compact();
  store.close();
  expect_answers(Database::open(folder));
}

TEST_F(Format1, StaysVersion1ThroughEveryChangeAndInABackup) {
  Database store = Database::open(folder);
  store.add_index({"more"});
  Options options = store.options();
  options.index.comparator = "zorder";
  store.configure(options);
  ingest(store, scratch.write("a.csv", "k,lon,lat\nx,1,2\n"), {.id_property = "k"});
  store.erase("x");
  store.backup(scratch.path("copy"));
  store.close();
  expect_answers(Database::open(folder));
  EXPECT_EQ(versions_in(read_folder(scratch.path("copy"))), std::set<int>{1});
}

TEST_F(Format1, IsUpgradedByTheCommandOnce) {
  EXPECT_TRUE(has(output_of(scratch, "varve stats store"), "version 1 (varve upgrade"));
  EXPECT_TRUE(has(shell(scratch, "varve upgrade store").err, "upgraded store to format version 2"));
  const auto upgraded = read_folder(folder);
  EXPECT_EQ(versions_in(upgraded), std::set<int>{2});
  EXPECT_TRUE(has(output_of(scratch, "varve stats store --json"), R"("format_version":2)"));
  EXPECT_TRUE(model.equals(Database::open_read_only(folder)));
  EXPECT_TRUE(has(output_of(scratch, "varve upgrade store 2>&1"), "nothing was changed"));
  EXPECT_TRUE(read_folder(folder) == upgraded);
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
