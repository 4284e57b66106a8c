#include "tests/support/model.h"

#include "tests/support/scratch.h"

namespace varve::test {
namespace {

class SeededHistory : public testing::TestWithParam<std::uint64_t> {};

TEST_P(SeededHistory, GivesTheAnswersOfAPlainMap) {
  const Scratch scratch;
  const std::string policy = "binomial:k=" + std::to_string(2 + GetParam() % 4);
  Database database = Database::create(scratch.path("store"),
                                       {.memory = Options::min_memory, .primary_policy = policy});
  History history(GetParam(), 60U << GetParam() % 5);
  Model model;
  std::vector<std::pair<Snapshot, Model>> snapshots;

  for (int step = 0; step < 600; ++step) {
    SCOPED_TRACE(step);
    database.write(history.batch(model, 1 + history.below(12)), Durability::logged);
    ASSERT_TRUE(model.answers_like(database, history.window()));
    switch (history.below(40)) {
      case 0:
        database.flush();
        break;
      case 1:
        database.wait_for_merges();
        break;
      case 2:
        snapshots.emplace_back(database.snapshot(), model);
        break;
      case 3:
        ASSERT_TRUE(model.equals(Database::open_read_only(scratch.path("store"))));
        break;
      case 4:
        database.close();
        database = Database::open(scratch.path("store"));
        ASSERT_TRUE(model.equals(database));
        break;
      default:
        break;
    }
  }
  const Stats stats = database.stats();
  EXPECT_GT(stats.primary.merges, 20);
  EXPECT_GT(stats.indexes.at(0).merges, 20);
  EXPECT_TRUE(model.equals(database));

  database.close();
  for (const auto& [snapshot, then] : snapshots) {
    EXPECT_TRUE(then.equals(snapshot));
    EXPECT_TRUE(then.answers_like(snapshot, history.window()));
  }
}

INSTANTIATE_TEST_SUITE_P(Model, SeededHistory, testing::Range<std::uint64_t>(0, 6));

TEST(Model, ManyWindowsOnLargeComponents) {
  const Scratch scratch;
  Database database = Database::create(scratch.path("store"), {.memory = 1 << 20});
  History history(7, 8000);
  Model model;
  for (int i = 0; i < 20; ++i) database.write(history.batch(model, 700), Durability::logged);
  for (int i = 0; i < 100; ++i) ASSERT_TRUE(model.answers_like(database, history.window()));
}

}  // namespace
}  // namespace varve::test
