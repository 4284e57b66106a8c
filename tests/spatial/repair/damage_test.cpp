#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/transaction.h"
#include "rtree/entry/entry.h"
#include "spatial/repair/salvage.h"
#include "spatial/schema/index.h"
#include "spatial/write/engine_access.h"
#include "tests/support/checks.h"
#include "tests/support/long_form.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::test {
namespace {

using Files = std::shared_ptr<MemoryFileSystem>;

core::Folder folder_in(const Files& files) { return {files, MemoryFileSystem::folder}; }

std::string faults_of(const Files& files) {
  return fmt::format("{}", fmt::join(spatial::IntegrityCheck(folder_in(files)).faults, "\n"));
}

std::map<std::string, std::string> contents_of(const Files& files) {
  std::map<std::string, std::string> all;
  for (const std::string& name : files->list_folder("store"))
    all["store/" + name] = files->map("store/" + name)->bytes();
  return all;
}

std::set<std::string> lines_of(const Reader& store) {
  std::set<std::string> lines;
  for (const Feature& feature : store.query())
    lines.insert(feature.id().to_string() + feature.geometry().to_wkt() +
                 std::string(feature.properties()));
  return lines;
}

/// A closed store with a log, and runs of each kind of tree.
class Damage : public testing::Test {
 protected:
  Damage() {
    Database database = create_in(intact);
    database.add_index({"curve", {.maintenance = "lazy", .structure = "btree"}});
    History history(2, 150);
    for (int i = 0; i < 4; ++i) {
      database.flush();
      for (int write = 0; write < (i < 3 ? 80 : 5); ++write) {
        database.write(history.batch(model, 1));
        ever_written.merge(lines_of(database));
      }
    }
    database.wait_for_merges();
    const auto version = spatial::engine_of(database).version();
    for (const core::Tree& tree : std::span(version->layout().trees).subspan(1)) {
      for (const auto& component : core::Merge::of_runs(tree.shape.runs).oldest_first())
        index_files.insert(component->file().path());
    }
  }

  /// Gives each file with a bit flipped, cut short, and missing. Returns how many stores that was.
  std::uint64_t for_each_damage(
      std::size_t stride,
      const std::function<void(const Files&, const std::string&)>& check) const {
    std::uint64_t stores = 0;
    for (const auto& [path, bytes] : contents_of(intact)) {
      const auto attempt = [&, &file = path](const std::optional<std::string>& damaged) {
        const Files files = intact->after_kill();
        damaged ? files->overwrite(file, *damaged) : files->remove(file);
        check(files, file);
        ++stores;
      };
      for (std::size_t at = 0; at < bytes.size() && !HasFailure();
           at += stride > 100 || at >= 400 ? stride : 1) {
        SCOPED_TRACE(fmt::format("{} at {}", path, at));
        std::string flipped = bytes;
        flipped[at] = static_cast<char>(flipped[at] ^ (1 << at % 8));
        attempt(flipped);
        attempt(bytes.substr(0, at));
      }
      attempt(std::nullopt);
    }
    fmt::print("{} damaged stores tried\n", stores);
    return stores;
  }

  Files intact = std::make_shared<MemoryFileSystem>();
  Model model;
  std::set<std::string> ever_written;
  std::set<std::string> index_files;
};

TEST_F(Damage, GivesTheRightAnswerOrNamesTheFileAndACheckAlwaysDoes) {
  EXPECT_EQ(faults_of(intact), "");
  const auto stores =
      for_each_damage(is_long_form() ? 1 : 61, [&](const Files& files, const std::string& path) {
        try {
          const Database store = open_read_only_in(files);
          EXPECT_TRUE(model.equals(store));
          EXPECT_TRUE(model.answers_like(store, {-180, -90, 180, 90}, {.index = "curve"}));
        } catch (const Error& error) {
          EXPECT_TRUE(has(error.what(), path));
        }
        try {
          EXPECT_TRUE(has(faults_of(files), path));
        } catch (const Error& error) {
          EXPECT_EQ(error.code(), ErrorCode::newer_format);
          EXPECT_TRUE(has(error.what(), path));
        }
      });
  EXPECT_GT(stores, 3000);
}

TEST_F(Damage, ARepairRebuildsAnIndexOrSavesOnlyWhatWasWritten) {
  const std::set<std::string> whole = lines_of(open_read_only_in(intact));
  for_each_damage(is_long_form() ? 101 : 701, [&](const Files& files, const std::string& path) {
    const auto before = contents_of(files);
    const auto spare = std::make_shared<MemoryFileSystem>();
    const RepairReport report = spatial::repair(folder_in(files), folder_in(spare));
    ASSERT_EQ(report.rebuilt.size(), index_files.count(path));
    ASSERT_NE(report.new_store.has_value(), index_files.contains(path));
    if (!report.new_store) {
      EXPECT_EQ(faults_of(files), "");
      EXPECT_TRUE(model.equals(open_in(files)));
      EXPECT_TRUE(!before.contains(path) ||
                  contents_of(files).at(path + ".damaged") == before.at(path));
      return;
    }
    EXPECT_TRUE(contents_of(files) == before);
    EXPECT_EQ(faults_of(spare), "");
    const std::set<std::string> saved = lines_of(open_in(spare));
    EXPECT_EQ(report.saved, saved.size());
    EXPECT_TRUE(std::ranges::includes(ever_written, saved));
    EXPECT_TRUE(saved == whole || !report.losses.empty());
    EXPECT_TRUE(std::ranges::includes(saved, whole) || !path.ends_with("manifest"));
  });
}

TEST_F(Damage, ARepairThatIsCutOffGivesNoWrongAnswerAndCanBeRunAgain) {
  for (std::uint64_t call = 0;; ++call) {
    const Files files = intact->after_kill();
    files->remove(*index_files.begin());
    files->fail_at(call, MemoryFileSystem::Fault::power_cut);
    try {
      spatial::repair(folder_in(files), folder_in(files));
    } catch (const Error& error) {
      EXPECT_TRUE(has(error.what(), "injected fault"));
    }
    if (!files->has_failed()) break;
    const Files left = files->after_power_cut(call);
    try {
      EXPECT_TRUE(model.equals(open_read_only_in(left))) << call;
    } catch (const Error& error) {
      EXPECT_EQ(error.code(), ErrorCode::corrupt);
    }
    spatial::repair(folder_in(left), folder_in(left));
    ASSERT_TRUE(model.equals(open_in(left))) << call;
  }
}

TEST_F(Damage, ACheckFindsAnIndexThatDisagreesWithTheFeatures) {
  for (const bool is_negative : {false, true}) {
    const Files files = intact->after_kill();
    spatial::engine_of(open_in(files))
        .write(
            [&](const core::Version&, core::Batch& batch) {
              rtree::put_entry(batch.sections[1], {{9, 9, 9, 9}, {77}, is_negative});
            },
            true);
    EXPECT_TRUE(has(faults_of(files), "the index default is damaged"));
    EXPECT_EQ(spatial::repair(folder_in(files), folder_in(files)).rebuilt,
              std::vector<std::string>{"default"});
    EXPECT_EQ(faults_of(files), "");
  }
}

TEST(Repair, ThatHasNotEndedLeavesQueriesToTheIndexesThatAreWhole) {
  for (const std::size_t given_up : {1U, 2U}) {
    const auto files = std::make_shared<MemoryFileSystem>();
    Database database = create_in(files);
    database.add_index({.name = "cafes", .where = {{"kind", "cafe"}}});
    database.add_index({"all"});
    database.put(1, Point{}, R"({"kind":"cafe"})");
    core::Transaction transaction(spatial::engine_of(database));
    transaction.alter(
        [&](core::Layout& layout) { spatial::Index::mark_unusable(layout.trees[given_up]); });
    transaction.commit();
    EXPECT_EQ(database.count({.window = Box{}, .where = {{"kind", "cafe"}}}), 1);
    EXPECT_EQ(database.count(Box{}), 1);
  }
}

TEST_F(Damage, ANewerFormatIsRefusedByName) {
  std::string bytes(intact->map("store/varve.manifest")->bytes());
  bytes[8] = 3;
  intact->overwrite("store/varve.manifest", bytes);
  EXPECT_TRUE(fails(ErrorCode::newer_format, "format version 3", [&] { open_in(intact); }));
}

TEST(Repair, WithoutAManifestKeepsEveryLiveFeatureUnderEveryMode) {
  for (const Options& options : primary_modes()) {
    const auto files = std::make_shared<MemoryFileSystem>();
    Database database = create_in(files, options);
    History history(6, 400);
    Model model;
    for (int i = 0; i < 60; ++i) database.write(history.batch(model, 25));
    const std::set<std::string> live = lines_of(database);
    database.close();
    files->remove("store/varve.manifest");
    const auto spare = std::make_shared<MemoryFileSystem>();
    EXPECT_TRUE(
        has(spatial::repair(folder_in(files), folder_in(spare)).losses.back(), "had been deleted"));
    EXPECT_TRUE(std::ranges::includes(lines_of(open_in(spare)), live)) << options.primary_policy;
  }
}

TEST(Repair, OfACutFileUsesTheChecksumsThatAreLeftAndNamesTheRest) {
  const std::string path = "store/000003.varve-component";
  for (const bool has_manifest : {true, false}) {
    const auto files = std::make_shared<MemoryFileSystem>();
    {
      Database database = create_in(files);
      for (int id = 0; id < 1000; ++id) database.put(id, Point{1, 1}, R"({"name":"Alaska"})");
      database.flush();
    }
    std::string bytes(files->map(path)->bytes());
    bytes[bytes.find("Alaska")] = 'B';
    files->overwrite(path, bytes.substr(0, bytes.size() - 1));
    if (!has_manifest) files->remove("store/varve.manifest");
    const auto spare = std::make_shared<MemoryFileSystem>();
    const RepairReport report = spatial::repair(folder_in(files), folder_in(spare));
    EXPECT_TRUE(has(fmt::format("{}", fmt::join(report.losses, " ")), "KiB of " + path));
    EXPECT_GT(report.saved, 750);  // The damaged page touches two leaves of about 120.
    const Query by_name{.where = {{"name", "Blaska"}}};
    EXPECT_TRUE(!has_manifest || open_in(spare).count(by_name) == 0);
  }
}

TEST(Repair, LosesOnlyTheLeavesOfADamagedPageAndSaysWhichThoseAre) {
  const Scratch scratch;
  {
    Database database = Database::create(scratch.path("store"));
    WriteBatch batch;
    for (int id = 0; id < 5000; ++id)
      batch.put(id, Point{1, 1}, fmt::format(R"({{"pad":"{:100}"}})", id));
    database.write(batch);
    database.flush();
  }
  EXPECT_EQ(
      shell(scratch, "varve check store && varve backup store copy && varve check copy").status, 0);
  const std::string name = "store/000003.varve-component";
  std::string bytes = read_file(scratch.path(name));
  bytes[bytes.size() / 2] ^= 1;
  // In the footer, so that the store does not open.
  bytes[bytes.size() - bytes.size() / 1025 - 20] ^= 1;
  scratch.write(name, bytes);
  EXPECT_TRUE(is_refused(scratch, "varve check store", 1, name));
  EXPECT_TRUE(is_refused(scratch, "varve backup store other", 1, name));

  const Outcome repair = shell(scratch, "varve repair store/");
  EXPECT_EQ(repair.status, 0);
  const Database saved = Database::open_read_only(scratch.path("store.repaired"));
  EXPECT_GT(saved.count(), 5000 - 3 * 4096 / 110);
  int first_lost = 0;
  while (saved.get(first_lost)) ++first_lost;
  const std::uint64_t lost = 5000 - saved.count();
  EXPECT_TRUE(has(repair.err, fmt::format("lost {} of the 5000 entries", lost)));
  EXPECT_TRUE(has(repair.err, fmt::format("between '{}' and '{}'", first_lost - 1,
                                          first_lost + static_cast<int>(lost))));
  EXPECT_TRUE(is_refused(scratch, "varve repair store", 1, "--into"));
  EXPECT_TRUE(is_refused(scratch, "varve backup copy store.repaired", 1, "a store already"));
  EXPECT_TRUE(is_refused(scratch, "varve repair nothing", 1, "no such folder"));
}

}  // namespace
}  // namespace varve::test
