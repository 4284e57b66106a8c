#include "spatial/bulk_load.h"
#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"

namespace varve::test {
namespace {

using Files = std::shared_ptr<MemoryFileSystem>;
using Fault = MemoryFileSystem::Fault;

/// Writes, flushes, merges, a bulk load, changes of indexes and options, a compaction and
/// reopenings, until they end or something fails.
class Workload {
 public:
  explicit Workload(Files files) : files_(std::move(files)) {
    try {
      run();
    } catch (const Error& error) {
      failure_ = error.what();
    }
  }

  const std::string& failure() const { return failure_; }
  std::optional<Database>& database() { return database_; }

  /// Whether a store holds some prefix of the changes, with at least those that were acknowledged
  /// with this durability.
  testing::AssertionResult is_prefix(const Database& store, Durability durability) const {
    for (std::size_t i = durability == Durability::synced ? synced_ : logged_; i < states_.size();
         ++i) {
      if (!states_[i].equals(store)) continue;
      return states_[i].answers_like(store, {-180, -90, 180, 90},
                                     {.index = store.indexes().back().name});
    }
    return testing::AssertionFailure() << "no state fits, after: " << failure_;
  }

 private:
  void run() {
    Database& database = database_.emplace(create_in(files_, {.memory = Options::min_memory}));
    for (int step = 0; step < 24; ++step) {
      const Durability durability = step % 5 == 0 ? Durability::synced : Durability::logged;
      database.write(history_.batch(next_state(), 10), durability);
      acknowledge(durability);
      if (step == 6)
        database.add_index({"lazy", {.policy = "leveled:b0=1,b=2", .maintenance = "lazy"}});
      if (step == 12) load(database);
      if (step == 15)
        database.configure({.memory = Options::min_memory,
                            .primary_policy = "tiered:b=2",
                            .index = {.comparator = "zorder", .maintenance = "lazy"}});
      if (step == 20) database.compact();
      if (step == 22) database.drop_index("lazy");
      if (step % 9 != 8) continue;
      database.close();
      acknowledge(Durability::synced);
      database_.reset();
      database_.emplace(open_in(files_));
    }
    database.close();
    acknowledge(Durability::synced);
  }

  void load(Database& database) {
    spatial::BulkLoad bulk(database);
    bulk.write(history_.batch(next_state(), 120));
    bulk.commit();
    acknowledge(Durability::synced);
  }

  Model& next_state() { return states_.emplace_back(states_.back()); }

  void acknowledge(Durability durability) {
    logged_ = states_.size() - 1;
    if (durability == Durability::synced) synced_ = logged_;
  }

  Files files_;
  History history_{1, 80};
  std::vector<Model> states_ = {Model()};
  std::size_t logged_ = 0;
  std::size_t synced_ = 0;
  std::string failure_;
  std::optional<Database> database_;
};

/// Whether the store opens, holds a prefix, has no file left over, and takes writes.
testing::AssertionResult recovers(const Files& files, const Workload& workload,
                                  Durability durability) {
  try {
    const bool exists = files->kind_of("store/varve.manifest") == core::PathKind::file;
    Database database = exists ? open_in(files) : create_in(files);
    if (auto result = workload.is_prefix(database, durability); !result) return result;
    database.put("after", Point{});
    database.wait_for_merges();
    const Stats stats = database.stats();
    std::size_t expected = 2;  // The manifest and a log.
    for (const RunStats& run : stats.primary.runs) expected += run.components;
    for (const IndexStats& index : stats.indexes) {
      for (const RunStats& run : index.runs) expected += run.components;
    }
    if (files->list_folder("store").size() != expected)
      return testing::AssertionFailure() << "files are left over";
    return testing::AssertionSuccess();
  } catch (const Error& error) {
    return testing::AssertionFailure() << error.what();
  }
}

/// Runs the workload once for each of its file operations, with a fault at that one.
std::uint64_t for_each_fault(
    Fault fault, const std::function<void(const Files&, Workload&, std::uint64_t)>& check,
    const std::optional<std::string>& unsynced = std::nullopt) {
  for (std::uint64_t call = 0; !testing::Test::HasFailure(); ++call) {
    SCOPED_TRACE(call);
    const auto files = std::make_shared<MemoryFileSystem>();
    if (unsynced) files->ignore_syncs_of(*unsynced);
    files->fail_at(call, fault);
    Workload workload(files);
    if (!files->has_failed()) return call;
    check(files, workload, call);
  }
  return 0;
}

TEST(Crash, APowerCutAtAnyOperationLeavesAPrefixWithEverySyncedBatch) {
  EXPECT_GT(for_each_fault(
                Fault::power_cut,
                [](const Files& files, Workload& workload, std::uint64_t call) {
                  workload.database().reset();
                  EXPECT_TRUE(recovers(files->after_power_cut(call), workload, Durability::synced));
                  EXPECT_TRUE(recovers(files->after_kill(), workload, Durability::logged));
                }),
            200);
}

TEST(Crash, APowerCutDuringRecoveryLosesNothingMore) {
  for_each_fault(Fault::power_cut, [](const Files& files, Workload& workload, std::uint64_t call) {
    workload.database().reset();
    const Files again = files->after_kill();
    again->fail_at(call % 23, Fault::power_cut);
    try {
      open_in(again).close();
    } catch (const Error& error) {
      EXPECT_TRUE(error.code() == ErrorCode::io || error.code() == ErrorCode::not_found)
          << error.what();
    }
    EXPECT_TRUE(recovers(again->after_power_cut(call), workload, Durability::synced));
  });
}

TEST(Crash, TheTestNoticesAMissingSync) {
  for (const std::string suffix : {"-log", "-component", ".new"}) {
    bool noticed = false;
    for_each_fault(
        Fault::power_cut,
        [&](const Files& files, Workload& workload, std::uint64_t call) {
          workload.database().reset();
          noticed =
              noticed || !recovers(files->after_power_cut(call), workload, Durability::synced);
        },
        suffix);
    EXPECT_TRUE(noticed) << suffix;
  }
}

TEST(Crash, AnErrorAtAnyOperationStopsWritesAndNotReads) {
  for_each_fault(
      Fault::one_call, [](const Files& files, Workload& workload, std::uint64_t /*call*/) {
        // Only a failure to remove a file may pass unreported, and `recovers` sees that it goes.
        std::optional<Database>& database = workload.database();
        if (database && !workload.failure().empty()) {
          EXPECT_TRUE(has(workload.failure(), "injected fault"));
          try {
            EXPECT_TRUE(workload.is_prefix(*database, Durability::logged));
            EXPECT_TRUE(fails(ErrorCode::io, "no more writes", [&] { database->put(1, Point{}); }));
          } catch (const Error& error) {
            EXPECT_EQ(error.code(), ErrorCode::closed);
          }
        }
        database.reset();
        EXPECT_TRUE(recovers(files, workload, Durability::logged));
      });
}

class Damage : public testing::Test {
 protected:
  Damage() {
    Database database = create_in(intact);
    History history(2, 150);
    for (int i = 0; i < 4; ++i) {
      database.flush();
      database.write(history.batch(model, i < 3 ? 80 : 5));
    }
  }

  void expect_right_or_named(const Files& files, const std::string& path) const {
    try {
      EXPECT_TRUE(model.equals(open_read_only_in(files)));
    } catch (const Error& error) {
      EXPECT_TRUE(has(error.what(), path));
    }
  }

  Files intact = std::make_shared<MemoryFileSystem>();
  Model model;
};

TEST_F(Damage, GivesTheRightAnswerOrNamesTheFile) {
  for (const std::string& name : intact->list_folder("store")) {
    const std::string path = "store/" + name;
    const std::string bytes(intact->map(path)->bytes());
    const Files files = intact->after_kill();
    for (std::size_t at = 0; at < bytes.size(); at += at < 400 ? 1 : 61) {
      SCOPED_TRACE(path + " " + std::to_string(at));
      std::string flipped = bytes;
      flipped[at] = static_cast<char>(flipped[at] ^ (1 << at % 8));
      for (const std::string& damaged : {flipped, bytes.substr(0, at)}) {
        files->overwrite(path, damaged);
        expect_right_or_named(files, path);
      }
    }
    files->remove(path);
    EXPECT_THROW(open_read_only_in(files), Error);
    expect_right_or_named(files, path);
  }
}

TEST_F(Damage, ANewerFormatIsRefusedByName) {
  std::string bytes(intact->map("store/varve.manifest")->bytes());
  bytes[8] = 2;
  intact->overwrite("store/varve.manifest", bytes);
  EXPECT_TRUE(fails(ErrorCode::newer_format, "format version 2", [&] { open_in(intact); }));
}

}  // namespace
}  // namespace varve::test
