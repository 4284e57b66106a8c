#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "tests/support/checks.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/datasets.h"

namespace varve::test {
namespace {

class Fork : public testing::Test {
 protected:
  Scratch scratch;
  std::string folder = scratch.path("store");
};

TEST_F(Fork, AChildCannotUseItsParentsWriterAndChangesNoFile) {
  Database database = Database::create(folder);
  database.put(1, Point{}, "{}", Durability::logged);
  const auto before = read_folder(folder);
  const std::vector<std::function<void()>> calls = {
      [&] { database.put(2, Point{}); },
      [&] { database.get(1); },
      [&] { database.count(); },
      [&] { database.snapshot(); },
      [&] { database.stats(); },
      [&] { database.flush(); },
      [&] { database.wait_for_merges(); },
      [&] { database.compact(); },
      [&] { database.add_index({"more"}); },
      [&] { database.backup(scratch.path("copy")); },
      [&] { ingest(database, source_path("tests/cases/ways.osm")); }};
  EXPECT_TRUE(succeeds_in_child([&] {
    for (const auto& call : calls)
      EXPECT_TRUE(fails(ErrorCode::closed, "open the store again", call));
    database.close();
    EXPECT_TRUE(fails(ErrorCode::locked, "another writer", [&] { Database::open(folder); }));
    database = Database::open_read_only(folder);
    EXPECT_EQ(database.count(), 1);
  }));
  EXPECT_TRUE(read_folder(folder) == before);
  EXPECT_TRUE(fails(ErrorCode::locked, "another writer", [&] { Database::open(folder); }));
}

TEST_F(Fork, AParentThatIsKilledAfterItsChildHasDroppedTheStoreLosesNothing) {
  EXPECT_TRUE(succeeds_in_child([&] {
    Database database = Database::create(folder);
    // Closing flushes a log of this size.
    database.put(0, Point{}, R"({"text":")" + std::string(2 << 20, 'x') + R"("})");
    EXPECT_TRUE(succeeds_in_child([&] { const Database dropped = std::move(database); }));
    for (int id = 1; id < 10; ++id) database.put(id, Point{});
    ::_exit(HasFailure() ? 1 : 0);
  }));
  EXPECT_EQ(Database::open(folder).count(), 10);
  EXPECT_EQ(check(folder), std::vector<std::string>());
}

TEST_F(Fork, AChildThatLivesOnDoesNotKeepItsParentsLock) {
  std::array<int, 2> ends{};
  ASSERT_EQ(::pipe(ends.data()), 0);
  EXPECT_TRUE(succeeds_in_child([&] {
    const Database database = Database::create(folder);
    std::array<int, 2> started{};
    ASSERT_EQ(::pipe(started.data()), 0);
    const bool is_child = ::fork() == 0;
    ::close(ends[1]);
    ::close(started[1]);
    char end = 0;
    ::_exit(static_cast<int>(::read(is_child ? ends[0] : started[0], &end, 1)));
  }));
  EXPECT_NO_THROW(Database::open(folder));
  for (const int end : ends) ::close(end);
}

TEST_F(Fork, AChildReadsThroughItsParentsReadOnlyOpeningAndSnapshot) {
  Database writer = Database::create(folder);
  Model model;
  writer.write(History(1, 100).batch(model, 100));
  const Database reader = Database::open_read_only(folder);
  const Snapshot snapshot = writer.snapshot();
  EXPECT_TRUE(
      succeeds_in_child([&] { EXPECT_TRUE(model.equals(reader) && model.equals(snapshot)); }));
}

TEST_F(Fork, AChildIngestsAPbfAfterItsParentHas) {
  const std::filesystem::path extract = data_path("osm/monaco.osm.pbf");
  if (!std::filesystem::exists(extract)) GTEST_SKIP() << "no test data";
  const auto count_after_ingest = [&](const std::string& name) {
    Database database =
        Database::create(scratch.path(name), {.memory = 1 << 20,
                                              .index = {.policy = "leveled", .partitioner = "str"},
                                              .primary_partitioner = "size"});
    return ingest(database, extract).inserted;
  };
  const std::uint64_t features = count_after_ingest("parent");
  EXPECT_TRUE(succeeds_in_child([&] { EXPECT_EQ(count_after_ingest("child"), features); }));
  EXPECT_EQ(output_of(scratch, "varve query child | cksum"),
            output_of(scratch, "varve query parent | cksum"));
}

}  // namespace
}  // namespace varve::test
