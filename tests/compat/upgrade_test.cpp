#include <fmt/core.h>

#include "spatial/repair/integrity_check.h"
#include "tests/compat/fixtures.h"
#include "tests/support/checks.h"
#include "tests/support/long_form.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/scratch.h"
#include "varve/datasets.h"

namespace varve::test {
namespace {

using SharedFiles = std::shared_ptr<MemoryFileSystem>;

SharedFiles fixture_named(const std::string& name) {
  std::map<std::string, std::string> files = read_folder(source_path("tests/compat/" + name));
  files.erase("varve.lock");
  return copy_in_memory(files);
}

std::set<int> versions_on(const SharedFiles& files) {
  std::map<std::string, std::string> all;
  for (const std::string& name : files->list_folder("store"))
    all[name] = files->map("store/" + name)->bytes();
  return versions_in(all);
}

std::vector<std::string> faults_on(const SharedFiles& files) {
  return spatial::IntegrityCheck({files, MemoryFileSystem::folder}).faults;
}

/// Each index of `format-1-killed` must give the features that the table of properties says.
void expect_frozen_matches(const Database& store) {
  std::multiset<std::string> two;
  std::multiset<std::string> set;
  for (const Feature& feature : store.query()) {
    for (const Lanes& lanes : lanes_of_format_1_killed()) {
      if (feature.properties() != lanes.properties) continue;
      if (lanes.is_two) two.insert(feature.id().to_string());
      if (lanes.is_set) set.insert(feature.id().to_string());
    }
  }
  const Box world{-180, -90, 180, 90};
  EXPECT_EQ(two.size(), 63);
  EXPECT_EQ(texts_of(store.ids({.where = {{"lanes", "2"}}})), two);
  EXPECT_EQ(texts_of(store.ids({.window = world, .index = "two-lanes"})), two);
  EXPECT_EQ(texts_of(store.ids({.window = world, .index = "lazy-two-lanes"})), two);
  EXPECT_EQ(texts_of(store.ids({.window = world, .index = "any-lanes"})), set);
}

TEST(Format1Killed, ItsPartialIndexesCancelWhatTheReleaseWrote) {
  for (const bool upgrades : {false, true}) {
    const SharedFiles files = fixture_named("format-1-killed");
    expect_frozen_matches(open_read_only_in(files));
    Database store = open_in(files);
    if (upgrades) store.upgrade();
    EXPECT_TRUE(model_of_format_1_killed().answers_like(store, {0, 0, 9, 45}, {.index = "lazy"}));
    for (const Feature& feature : store.query({.ids = IdRange{0, 170}}))
      store.put(feature.id(), Point{-5, -5}, feature.properties());
    expect_frozen_matches(store);
    EXPECT_EQ(store.count({.window = Box{0, 0, 20, 50}, .index = "two-lanes"}), 0);
    apply_changes(store, {source_path("tests/cases/move-a-node.osc")});
    EXPECT_EQ(store.get("w14").value().geometry().to_wkt(), "LINESTRING (1 1, 1.1 1, 1.2 0.5)");
    store.close();
    EXPECT_EQ(faults_on(files), std::vector<std::string>());
    EXPECT_EQ(versions_on(files), std::set<int>{upgrades ? 2 : 1});
  }
}

/// Opens a fixture, writes, upgrades it and writes again, until that ends or something fails.
struct Upgrading {
  std::vector<Model> states;
  std::size_t synced = 0;
  bool has_begun = false;
  bool has_ended = false;

  void run(const SharedFiles& files) try {
    Database store = open_in(files);
    write(store);
    has_begun = true;
    EXPECT_TRUE(store.upgrade());
    has_ended = true;
    write(store);
    store.close();
  } catch (const Error& error) {
    EXPECT_TRUE(has(error.what(), "injected fault"));
  }

  void write(Database& store) {
    store.write(History(states.size(), 200).batch(states.emplace_back(states.back()), 30));
    synced = states.size() - 1;
  }

  void expect_whole(const SharedFiles& files) const {
    Database store = open_in(files);
    const std::uint32_t version = store.stats().format_version;
    EXPECT_TRUE(version == 1 ? !has_ended : has_begun);
    EXPECT_TRUE(states[synced].equals(store) || states.back().equals(store));
    store.close();
    EXPECT_EQ(versions_on(files), std::set<int>{static_cast<int>(version)});
    EXPECT_EQ(faults_on(files), std::vector<std::string>());
  }
};

class Upgrade : public testing::TestWithParam<const char*> {};

TEST_P(Upgrade, APowerCutAtAnyOperationLeavesOneVersionWithEveryWrite) {
  const std::string name = GetParam();
  const SharedFiles fixture = fixture_named(name);
  const Model model = name == "format-1" ? model_of_format_1() : model_of_format_1_killed();
  for (std::uint64_t call = 0; !HasFailure(); call += is_long_form() ? 1 : thinning) {
    SCOPED_TRACE(call);
    const SharedFiles files = fixture->after_kill();
    files->fail_at(call, MemoryFileSystem::Fault::power_cut);
    Upgrading upgrading{{model}};
    upgrading.run(files);
    upgrading.expect_whole(files->after_power_cut(call));
    upgrading.expect_whole(files->after_kill());
    if (files->has_failed()) continue;
    fmt::print("{} operations\n", call);
    EXPECT_GT(call, 100);
    return;
  }
}

INSTANTIATE_TEST_SUITE_P(EveryFixture, Upgrade, testing::Values("format-1", "format-1-killed"));

TEST(UpgradeUnder, EveryPrimaryModeRewritesEveryFile) {
  for (const Options& options : primary_modes()) {
    SCOPED_TRACE(options.primary_policy);
    const auto files = std::make_shared<MemoryFileSystem>();
    Database store = create_version_1_in(files, options);
    Model model;
    History history(4, 400);
    for (int i = 0; i < 30; ++i) store.write(history.batch(model, 25));
    const Snapshot before = store.snapshot();
    const Options saved = store.options();
    EXPECT_TRUE(store.upgrade());
    EXPECT_FALSE(store.upgrade());
    EXPECT_EQ(versions_on(files), std::set<int>{2});
    EXPECT_TRUE(model.equals(before) && model.equals(open_read_only_in(files)));
    EXPECT_EQ(store.options(), saved);
  }
}

}  // namespace
}  // namespace varve::test
