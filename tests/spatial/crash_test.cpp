#include <fmt/core.h>

#include "core/backup.h"
#include "spatial/repair/integrity_check.h"
#include "spatial/schema/schema.h"
#include "spatial/write/bulk_load.h"
#include "spatial/write/engine_access.h"
#include "tests/support/checks.h"
#include "tests/support/long_form.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/datasets.h"

// The engine runs on a `MemoryFileSystem`, with one fault in each run of a workload that has an
// eager and a lazy index. The short form tries about this many faults. The numbers move a little
// with the timing of merges.
//
//   1,200  power cuts, one at every file operation, each also taken as a killed process
//     660  power cuts under ten other sets of primary policy, partitioner and scheduler
//   1,100  power cuts within a recovery
//   1,200  I/O errors, and as many disks that fill
//
// tests/compat/upgrade_test.cpp adds about 600 power cuts while stores of format version 1 are
// written to and upgraded. repair/damage_test.cpp queries and checks about 7,400 damaged stores,
// and repairs about 110.

namespace varve::test {
namespace {

using Files = std::shared_ptr<MemoryFileSystem>;
using Fault = MemoryFileSystem::Fault;

Options plain() { return {.memory = Options::min_memory}; }

/// The files that the workload ingests and applies.
struct Inputs {
  Scratch scratch;
  std::string extract = scratch.write("street.osm", R"(<osm>
      <node id="1" version="1" lon="1" lat="1"><tag k="a" v="b"/></node><node id="2" version="1" lon="2" lat="1"/>
      <way id="1000" version="1"><nd ref="1"/><nd ref="2"/><tag k="c" v="d"/></way></osm>)");
  std::string change = scratch.write("move.osc", R"(<osmChange>
      <modify><node id="1" version="2" lon="0" lat="3"/></modify></osmChange>)");
};

/// Writes, flushes, merges, a bulk load, an ingest, a change file, an erase by query, changes of
/// indexes and options, a compaction and reopenings, until they end or something fails.
class Workload {
 public:
  Workload(Files files, const Options& options) : files_(std::move(files)) {
    try {
      run(options);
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
  void run(Options options) {
    Database& database = database_.emplace(create_in(files_, options));
    for (int step = 0; step < 24; ++step) {
      const Durability durability = step % 5 == 0 ? Durability::synced : Durability::logged;
      database.write(history_.batch(next_state(), 10), durability);
      acknowledge(durability);
      if (step == 6)
        database.add_index({"lazy", {.policy = "leveled:b0=1,b=2", .maintenance = "lazy"}});
      if (step == 10) load(database);
      if (step == 13) keep_up_with_osm(database);
      if (step == 15) {
        if (options == plain()) options.primary_policy = "tiered:b=2";
        options.index = {.comparator = "zorder", .maintenance = "lazy"};
        database.configure(options);
      }
      if (step == 18) erase_by_query(database);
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
    bulk.write(history_.batch(next_state(), 200));
    bulk.commit();
    acknowledge(Durability::synced);
  }

  void keep_up_with_osm(Database& database) {
    static const Inputs inputs;
    next_state().put("n1", "POINT (1 1)", R"({"a":"b"})");
    states_.back().put("w1000", "LINESTRING (1 1, 2 1)", R"({"c":"d"})");
    ingest(database, inputs.extract, {.updatable = true});
    acknowledge(Durability::synced);

    next_state().erase("n1");
    states_.back().put("w1000", "LINESTRING (0 3, 2 1)", R"({"c":"d"})");
    apply_changes(database, {inputs.change});
    acknowledge(Durability::synced);
  }

  /// It erases more than one batch holds.
  void erase_by_query(Database& database) {
    Model& state = next_state();
    for (const std::string& id : state.only_with(R"("red")").ids({-180, -90, 180, 90}))
      state.erase(id);
    database.erase_matching({.window = Box{-180, -90, 180, 90}, .filter = "colour = 'red'"});
    acknowledge(Durability::synced);
  }

  Model& next_state() { return states_.emplace_back(states_.back()); }

  void acknowledge(Durability durability) {
    logged_ = states_.size() - 1;
    if (durability == Durability::synced) synced_ = logged_;
  }

  Files files_;
  History history_{1, 200};
  std::vector<Model> states_ = {Model()};
  std::size_t logged_ = 0;
  std::size_t synced_ = 0;
  std::string failure_;
  std::optional<Database> database_;
};

/// Whether the store opens, holds a prefix, takes writes, has no file left over, and passes a
/// check.
testing::AssertionResult recovers(const Files& files, const Workload& workload,
                                  Durability durability) {
  try {
    const bool exists = files->kind_of("store/varve.manifest") == core::PathKind::file;
    Database database = exists ? open_in(files) : create_in(files);
    if (auto result = workload.is_prefix(database, durability); !result) return result;
    database.put("after", Point{});
    database.wait_for_merges();
    const core::Engine& engine = spatial::engine_of(database);
    // Beside the components there are the manifest and a log.
    if (files->list_folder("store").size() !=
        engine.version()->layout().component_files().size() + 2)
      return testing::AssertionFailure() << "files are left over";
    const std::vector<std::string> faults = spatial::IntegrityCheck(engine.folder()).faults;
    return faults.empty() ? testing::AssertionSuccess()
                          : testing::AssertionFailure() << faults.front();
  } catch (const Error& error) {
    return testing::AssertionFailure() << error.what();
  }
}

/// Runs the workload once for each of its file operations, with a fault at that one.
struct Sweep {
  Fault fault;
  Options options = plain();
  std::uint64_t stride = 1;  ///< In the short form.
  std::optional<std::string> unsynced = std::nullopt;

  /// It goes on while `check` returns true. Returns how many faults it has tried.
  std::uint64_t run(
      const std::function<bool(const Files&, Workload&, std::uint64_t)>& check) const {
    std::uint64_t tried = 0;
    for (std::uint64_t call = 0; !testing::Test::HasFailure();
         call += is_long_form() ? 1 : stride * thinning) {
      SCOPED_TRACE(call);
      const auto files = std::make_shared<MemoryFileSystem>();
      if (unsynced) files->ignore_syncs_of(*unsynced);
      files->fail_at(call, fault);
      Workload workload(files, options);
      if (!files->has_failed() || !check(files, workload, call)) break;
      ++tried;
    }
    fmt::print("{} faults tried\n", tried);
    return tried;
  }
};

bool survives_the_cut(const Files& files, Workload& workload, std::uint64_t call) {
  workload.database().reset();
  EXPECT_TRUE(recovers(files->after_power_cut(call), workload, Durability::synced));
  EXPECT_TRUE(recovers(files->after_kill(), workload, Durability::logged));
  return true;
}

TEST(Crash, APowerCutAtAnyOperationLeavesAPrefixWithEverySyncedBatch) {
  EXPECT_GT(Sweep{Fault::power_cut}.run(survives_the_cut), 500 / thinning);
}

class CrashUnder : public testing::TestWithParam<std::size_t> {};

TEST_P(CrashUnder, APowerCutLeavesAPrefix) {
  EXPECT_GT((Sweep{Fault::power_cut, primary_modes().at(GetParam()), 23}.run(survives_the_cut)),
            20 / thinning);
}

INSTANTIATE_TEST_SUITE_P(EveryPrimaryMode, CrashUnder,
                         testing::Range<std::size_t>(0, primary_modes().size()));

TEST(Crash, APowerCutAtAnyOperationOfARecoveryLosesNothingMore) {
  std::uint64_t cuts = 0;
  Sweep{Fault::power_cut, plain(), 47}.run(
      [&](const Files& files, Workload& workload, std::uint64_t call) {
        workload.database().reset();
        for (std::uint64_t step = 0;; ++step, ++cuts) {
          const Files again = files->after_kill();
          again->fail_at(step, Fault::power_cut);
          try {
            open_in(again).close();
          } catch (const Error& error) {
            EXPECT_TRUE(error.code() == ErrorCode::io || error.code() == ErrorCode::not_found)
                << error.what();
          }
          if (!again->has_failed()) return true;
          EXPECT_TRUE(recovers(again->after_power_cut(call + step), workload, Durability::synced))
              << step;
        }
      });
  fmt::print("{} cuts within recoveries\n", cuts);
  EXPECT_GT(cuts, 200 / thinning);
}

TEST(Crash, TheTestNoticesAMissingSync) {
  for (const std::string suffix : {"-log", "-component", ".new"}) {
    bool noticed = false;
    Sweep{Fault::power_cut, plain(), 1, suffix}.run(
        [&](const Files& files, Workload& workload, std::uint64_t call) {
          workload.database().reset();
          noticed = !recovers(files->after_power_cut(call), workload, Durability::synced);
          return !noticed;
        });
    EXPECT_TRUE(noticed) << suffix;
  }
}

/// Whether an open store answers, and takes writes again unless a sync has failed. A failure of a
/// flush or a merge goes unreported only if the next write has found it gone.
bool is_survived(const Files& files, Workload& workload, std::uint64_t /*call*/) {
  std::optional<Database>& database = workload.database();
  const bool is_final = files->failed_call() == "sync";
  if (is_final || !workload.failure().empty()) {
    EXPECT_TRUE(has(workload.failure(), "injected fault"));
  }
  try {
    if (database) {
      EXPECT_TRUE(workload.is_prefix(*database, Durability::logged));
      files->heal();
      if (is_final) {
        EXPECT_TRUE(fails(ErrorCode::io, "no more writes", [&] { database->put(1, Point{}); }));
      } else {
        database->put("resumed", Point{});
        EXPECT_TRUE(open_read_only_in(files->after_power_cut(0)).get("resumed"));
        database->erase("resumed");
        EXPECT_TRUE(workload.is_prefix(*database, Durability::logged));
        database->close();
      }
    }
  } catch (const Error& error) {
    EXPECT_EQ(error.code(), ErrorCode::closed) << error.what();
  }
  database.reset();
  files->heal();
  EXPECT_TRUE(recovers(files, workload, Durability::logged));
  return true;
}

TEST(Crash, AnErrorAtAnyOperationStopsWritesForGoodOnlyIfItIsOfASync) {
  EXPECT_GT(Sweep{Fault::one_call}.run(is_survived), 500 / thinning);
}

TEST(Crash, ADiskThatFillsAtAnyOperationStopsWritesUntilThereIsRoom) {
  const auto check = [](const Files& files, Workload& workload, std::uint64_t call) {
    EXPECT_TRUE(has(workload.failure(), "injected fault"));
    try {
      if (std::optional<Database>& database = workload.database()) {
        database->count();
        EXPECT_TRUE(fails(ErrorCode::io, "injected fault", [&] { database->put(1, Point{}); }));
      }
    } catch (const Error& error) {
      EXPECT_EQ(error.code(), ErrorCode::closed);
    }
    return is_survived(files, workload, call);
  };
  EXPECT_GT(Sweep{Fault::full_disk}.run(check), 500 / thinning);
}

TEST(Crash, ClosingSyncsTheLogThoughTheDiskIsFull) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const auto files = std::make_shared<MemoryFileSystem>();
    Database database = create_in(files);
    for (int id = 0; id < 20; ++id) database.put(id, Point{}, "{}", Durability::logged);
    files->fail_at(0, Fault::full_disk);
    EXPECT_TRUE(fails(ErrorCode::io, "injected fault", [&] { database.put(20, Point{}); }));
    EXPECT_TRUE(fails(ErrorCode::io, "injected fault", [&] { database.close(); }));
    EXPECT_EQ(open_in(files->after_power_cut(seed)).count(), 20);
  }
}

TEST(Crash, ClosingSucceedsOnceAFullDiskHasRoom) {
  const auto files = std::make_shared<MemoryFileSystem>();
  Database database = create_in(files);
  database.put(1, Point{}, "{}", Durability::logged);
  files->fail_at(0, Fault::full_disk);
  EXPECT_TRUE(fails(ErrorCode::io, "injected fault", [&] { database.put(2, Point{}); }));
  files->heal();
  database.close();
  EXPECT_EQ(open_in(files->after_power_cut(0)).count(), 1);
}

TEST(Crash, AStoreThatIsMadeForALoadIsWholeOrNoStore) {
  for (std::uint64_t call = 0;; ++call) {
    const auto files = std::make_shared<MemoryFileSystem>();
    Model model;
    files->fail_at(call, Fault::power_cut);
    try {
      Database database = spatial::database_of(core::Engine::create(
          {files, MemoryFileSystem::folder}, spatial::Schema(plain()).new_layout(),
          spatial::kind_of, core::Engine::Publish::with_first_transaction));
      spatial::BulkLoad load(database);
      load.write(History(1, 200).batch(model, 200));
      load.commit();
    } catch (const Error& error) {
      EXPECT_TRUE(has(error.what(), "injected fault"));
    }
    const Files left = files->after_power_cut(call);
    if (left->kind_of("store/varve.manifest") == core::PathKind::file) {
      EXPECT_GT(call, 20);
      EXPECT_TRUE(model.equals(open_in(left))) << call;
    } else {
      EXPECT_TRUE(files->has_failed());
      EXPECT_EQ(create_in(left).count(), 0) << call;
    }
    if (!files->has_failed()) return;
  }
}

TEST(Crash, ABackupIsWholeOrNoStore) {
  Model model;
  Database database = create_in(std::make_shared<MemoryFileSystem>(), plain());
  History history(3, 100);
  for (int i = 0; i < 9; ++i) database.write(history.batch(model, 10));
  const auto version = spatial::engine_of(database).version();
  for (const Fault fault : {Fault::power_cut, Fault::one_call}) {
    bool is_done = false;
    for (std::uint64_t call = 0; !is_done; ++call) {
      const auto files = std::make_shared<MemoryFileSystem>();
      files->fail_at(call, fault);
      try {
        core::write_copy(*version, {files, MemoryFileSystem::folder});
        is_done = !files->has_failed();
      } catch (const Error& error) {
        EXPECT_TRUE(has(error.what(), "injected fault"));
      }
      const Files left = files->after_power_cut(call);
      if (left->kind_of("store/varve.manifest") == core::PathKind::file) {
        EXPECT_TRUE(model.equals(open_in(left))) << call;
      } else {
        EXPECT_FALSE(is_done);
        EXPECT_EQ(create_in(left).count(), 0) << call;
      }
    }
  }
}

}  // namespace
}  // namespace varve::test
