#include <fmt/format.h>

#include <fstream>

#include "tests/support/checks.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/datasets.h"

// Files that are in the wrong place or of the wrong age, and bytes that go bad while they are open.

namespace varve::test {
namespace {

namespace fs = std::filesystem;

class Restore : public testing::Test {
 protected:
  /// Ingests the features from `first` on, which have `text` as a property.
  void load(Database& database, int first, int count, std::string_view text) const {
    std::string rows = "key,lon,lat,text\n";
    for (int id = first; id < first + count; ++id) rows += fmt::format("{},1,2,{}\n", id, text);
    ingest(database, scratch.write("rows.csv", rows), {.id_property = "key"});
  }

  /// The oldest file of a store that holds this text.
  static std::string file_with(const std::string& store, std::string_view text) {
    for (const auto& [name, bytes] : read_folder(store)) {
      if (bytes.find(text) != std::string::npos) return name;
    }
    throw std::runtime_error("no file holds the text");
  }

  /// Changes the file in place, and so what its mappings show.
  void overwrite_text(std::string_view text) const {
    const std::string path = folder + "/" + file_with(folder, text);
    std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
    file.seekp(static_cast<std::streamoff>(read_file(path).find(text))).put('X');
  }

  Database repaired() const { return Database::open(repair(folder).new_store.value()); }

  Scratch scratch;
  std::string folder = scratch.path("store");
};

TEST_F(Restore, AnOlderManifestIsNoticedAndTheNewerFilesAreSaved) {
  for (const int old_features : {0, 500}) {
    for (const bool compacts : {false, true}) {
      output_of(scratch, "rm -rf store store.repaired");
      Database database = Database::create(folder, {.primary_policy = "none"});
      if (old_features > 0) load(database, 0, old_features, "old");
      const std::string manifest = read_file(folder + "/varve.manifest");
      load(database, 400, 600, "new");
      if (compacts) database.compact();
      database.put("logged", Point{});
      database.erase(999);
      database.close();
      scratch.write("store/varve.manifest", manifest);

      const auto before = read_folder(folder);
      EXPECT_TRUE(fails(ErrorCode::corrupt, "is damaged", [&] { Database::open(folder); }));
      const Database saved = repaired();
      EXPECT_TRUE(read_folder(folder) == before);
      EXPECT_EQ(saved.count({.where = {{"text", "new"}}}), 599);
      EXPECT_EQ(saved.count({.where = {{"text", "old"}}}), std::min(old_features, 400));
      EXPECT_TRUE(saved.get("logged"));
      EXPECT_EQ(saved.options().primary_policy, "none");
    }
  }
}

TEST_F(Restore, NewerFeaturesAreSavedThoughOnlyAFileOfAnIndexIsMissing) {
  Database database =
      Database::create(folder, {.primary_policy = "none", .index = {.policy = "constant:k=1"}});
  load(database, 0, 10, "old");
  output_of(scratch, "mkdir kept; cp store/varve.manifest store/*-log kept");
  load(database, 10, 10, "new");
  database.close();
  output_of(scratch, "cp kept/* store");
  EXPECT_EQ(repaired().count(), 20);
}

TEST_F(Restore, AManifestFromBeforeAnUpgradeLosesNothing) {
  fs::copy(source_path("tests/compat/format-1"), folder);
  output_of(scratch, "cp store/varve.manifest . && varve upgrade store && cp varve.manifest store");
  EXPECT_EQ(repaired().count(), 587);
}

TEST_F(Restore, ALeftoverFileDoesNotBringBackWhatANamedOneDeletes) {
  Database database = Database::create(folder, {.primary_policy = "none"});
  load(database, 0, 10, "first");
  const std::string leftover = file_with(folder, "first");
  const std::string bytes = read_file(folder + "/" + leftover);
  database.compact();
  database.erase(3);
  load(database, 10, 10, "second");
  database.close();
  scratch.write("store/" + leftover, bytes);
  fs::remove(folder + "/" + file_with(folder, "second"));
  const Database saved = repaired();
  EXPECT_EQ(saved.count(), 9);
  EXPECT_FALSE(saved.get(3));
}

TEST_F(Restore, AFileOfAnotherStoreIsRefusedByNameAndNotSaved) {
  for (const char* const text : {"mine", "ours"}) {
    Database database = Database::create(scratch.path(text));
    load(database, 0, 10, text);
    database.put("logged", Point{}, fmt::format(R"({{"text":"{}"}})", text));
  }
  for (const auto& [name, bytes] : read_folder(scratch.path("ours"))) {
    if (name.starts_with("varve.")) continue;
    output_of(scratch, "rm -rf store store.repaired; cp -r mine store");
    scratch.write("store/" + name, bytes);
    EXPECT_TRUE(is_refused(scratch, "varve query store", 1, name + " belongs to another store"));
    const RepairReport report = repair(folder);
    EXPECT_EQ(
        Database::open(report.new_store.value_or(folder)).count({.where = {{"text", "ours"}}}), 0);
    if (!report.new_store) continue;
    output_of(scratch, "rm -r store/varve.manifest store.repaired");
    EXPECT_EQ(repaired().count({.where = {{"text", "ours"}}}), 0) << name;
  }
}

TEST_F(Restore, APageThatGoesBadAfterAQueryIsNotGivenANewChecksum) {
  const std::vector<std::function<void(Database&)>> rewrites = {
      [](Database& database) { database.compact(); },
      [](Database& database) { database.add_index({"more"}); },
      [&](Database& database) { database.backup(scratch.path("copy")); }};
  for (const auto& rewrite : rewrites) {
    fs::remove_all(folder);
    Database database = Database::create(folder);
    load(database, 0, 1000, "Alaska");
    ASSERT_EQ(database.count({.where = {{"text", "Alaska"}}}), 1000);
    overwrite_text("Alaska");
    EXPECT_TRUE(fails(ErrorCode::corrupt, "fails its checksum", [&] { rewrite(database); }));
  }
}

}  // namespace
}  // namespace varve::test
