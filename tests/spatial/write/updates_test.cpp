#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <functional>
#include <future>
#include <random>
#include <sstream>

#include "tests/support/checks.h"
#include "tests/support/long_form.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::test {
namespace {

std::string stored_properties(const Reader& store, const Id& id) {
  return std::string(store.get(id).value().properties());
}

TEST(Update, PatchesAsInTheExamplesOfRfc7396AndKeepsAllElse) {
  Database store = create_in(std::make_shared<MemoryFileSystem>());
  const Geometry line = Geometry::line({{1, 2}, {3, 4}});
  for (const auto& [target, patch, result] : std::vector<std::array<std::string, 3>>{
           {R"({"a":"b"})", R"({"a":"c"})", R"({"a":"c"})"},
           {R"({"a":"b"})", R"({"b":"c"})", R"({"a":"b","b":"c"})"},
           {R"({"a":"b","b":"c"})", R"({"a":null})", R"({"b":"c"})"},
           {R"({"a":["b"]})", R"({"a":"c"})", R"({"a":"c"})"},
           {R"({"a":{"b":"c"}})", R"({"a":{"b":"d","c":null}})", R"({"a":{"b":"d"}})"},
           {R"({"a":[{"b":"c"}]})", R"({"a":[1]})", R"({"a":[1]})"},
           {R"({"e":null})", R"({"a":1})", R"({"e":null,"a":1})"},
           {"{}", R"({"a":{"bb":{"ccc":null}}})", R"({"a":{"bb":{}}})"},
           {R"({"a":"foo"})", "null", "null"},
           {"null", R"( { "a" : 1 } )", R"({ "a" : 1})"},
           {R"({"\u0061":1,"n":1.50e400,"a":2})", R"({"a":3})", R"({"\u0061":3,"n":1.50e400})"}}) {
    for (const bool is_packed : {false, true}) {
      store.put("7", line, target);
      if (is_packed) store.flush();
      EXPECT_TRUE(store.update(7, {.properties = patch}));
      EXPECT_EQ(stored_properties(store, 7), result);
      EXPECT_EQ(store.get(7).value().geometry(), line);
      EXPECT_FALSE(store.get(7).value().id().is_json_number());
    }
  }
}

TEST(Update, AFaultWritesNothingOfItsBatch) {
  Database store = create_in(std::make_shared<MemoryFileSystem>());
  store.put(1, Point{1, 2});
  const auto refuses = [&](std::string_view words, const auto& update) {
    return fails(ErrorCode::invalid_argument, words, [&] {
      WriteBatch batch;
      batch.put(2, Point{1, 2});
      batch.update(1, update);
      store.write(batch);
    });
  };
  EXPECT_TRUE(refuses("not JSON", Update{.properties = "{"}));
  EXPECT_TRUE(
      refuses("a JSON object or null", [](const Feature&) { return Update{.properties = "[]"}; }));
  EXPECT_TRUE(refuses("not a latitude", Update{Point{0, 99}}));
  EXPECT_TRUE(refuses("filter", Update{.only_if = "a = = 1"}));
  EXPECT_THROW(store.update(1, [](const Feature&) -> Update { throw std::range_error(""); }),
               std::range_error);
  EXPECT_EQ(store.count(), 1);
  EXPECT_FALSE(store.update(1, [](const Feature&) { return std::nullopt; }));
  EXPECT_FALSE(store.update(3, {Point{1, 2}}));
  EXPECT_TRUE(store.update(1, {Geometry()}));
  EXPECT_EQ(store.count(Box{0, 0, 9, 9}), 0);
}

/// Random conditional operations, which a map undergoes too.
class Counters {
 public:
  explicit Counters(std::uint64_t seed) : history_(seed, 1) {}

  /// Returns whether it should apply.
  bool add_operation(WriteBatch& batch) {
    const std::string id = fmt::format("k{}", history_.below(25));
    const std::uint64_t n = history_.below(3);
    const std::string wkt = history_.geometry();
    const Geometry geometry = wkt.empty() ? Geometry() : Geometry::from_wkt(wkt);
    const auto row = rows_.find(id);
    const bool exists = row != rows_.end();
    const bool holds = exists && row->second.second == n;
    switch (history_.below(5)) {
      case 0:
        batch.put_if_absent(id, geometry, text_of(n));
        return rows_.emplace(id, std::pair(wkt, n)).second;
      case 1:
        batch.erase_if(id, fmt::format("n = {}", n));
        if (holds) rows_.erase(row);
        return holds;
      case 2:
        batch.update(id, {.geometry = geometry, .only_if = fmt::format("n = {}", n)});
        if (holds) row->second.first = wkt;
        return holds;
      case 3:
        batch.update(id, {.properties = text_of(n)});
        if (exists) row->second.second = n;
        return exists;
      default:
        batch.update(id, [](const Feature& old) {
          return Update{.properties = make_properties(
                            {{"n", (old.property("n").as_integer().value() + 1) % 3}})};
        });
        if (exists) row->second.second = (row->second.second + 1) % 3;
        return exists;
    }
  }

  Model model() const {
    Model model;
    for (const auto& [id, row] : rows_) model.put(id, row.first, text_of(row.second));
    return model;
  }

 private:
  static std::string text_of(std::uint64_t n) { return fmt::format(R"({{"n":{}}})", n); }

  History history_;
  std::map<std::string, std::pair<std::string, std::uint64_t>> rows_;
};

TEST(Update, BatchesEqualAModelUnderEachKindOfIndex) {
  for (const IndexOptions& index :
       std::vector<IndexOptions>{{}, {.maintenance = "lazy"}, {.structure = "btree"}}) {
    Database store = create_in(std::make_shared<MemoryFileSystem>(),
                               {.memory = Options::min_memory, .index = index});
    store.ensure_index({"ones", index, {Condition::equals("n", 1)}});
    Counters counters(3);
    for (int round = 0; round < 60; ++round) {
      WriteBatch batch;
      std::vector<bool> expected;
      while (expected.size() < 20) expected.push_back(counters.add_operation(batch));
      ASSERT_EQ(store.try_write(batch, Durability::logged), expected);
      if (round % 6 != 0) continue;
      ASSERT_TRUE(counters.model().equals(store));
      ASSERT_TRUE(counters.model().only_with(":1").answers_like(store, Box{-180, -90, 180, 90},
                                                                {.index = "ones"}));
    }
  }
}

TEST(Update, AFunctionThatChangesItsStoreGetsAnErrorAndNoDeadlock) {
  Database store = create_in(std::make_shared<MemoryFileSystem>());
  store.put(1, Point{1, 1});
  for (const auto& change : std::vector<std::function<void()>>{
           [&] { store.erase(1); }, [&] { store.flush(); }, [&] { store.close(); }}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "the function of an update", [&] {
      store.update(1, [&](const Feature& /*old*/) {
        change();
        return Update{};
      });
    }));
  }
  EXPECT_TRUE(store.update(1, {.geometry = Point{2, 2}}));
}

TEST(Update, ThreadsLoseNoIncrementAndNeverShareAClaim) {
  constexpr int threads = 4;
  constexpr int taxis = 150;
  Database store = create_in(std::make_shared<MemoryFileSystem>(), {.memory = Options::min_memory});
  store.put("counter", Point{0, 0});
  std::atomic<int> inserted = 0;
  std::atomic<int> claimed = 0;
  std::vector<std::future<void>> dispatchers(threads);
  for (std::future<void>& dispatcher : dispatchers) {
    dispatcher = std::async(std::launch::async, [&] {
      for (int taxi = 0; taxi < taxis; ++taxi) {
        inserted += store.put_if_absent(taxi, Point{1, 1}, R"({"free":true})") ? 1 : 0;
        claimed += store.update(taxi, {.properties = R"({"free":false})", .only_if = "free = TRUE"})
                       ? 1
                       : 0;
        store.update("counter", [](const Feature& old) {
          return Update{.properties = make_properties(
                            {{"n", old.property("n").as_integer().value_or(0) + 1}})};
        });
      }
    });
  }
  for (std::future<void>& dispatcher : dispatchers) dispatcher.get();
  EXPECT_EQ(inserted, taxis);
  EXPECT_EQ(claimed, taxis);
  EXPECT_EQ(store.get("counter").value().property("n").as_integer(), threads * taxis);
}

constexpr int accounts = 5;

/// Moves one unit between two accounts and counts the transfer, in one batch.
void transfer(Database& store, int from, int to) {
  const auto adding = [](int amount) {
    return [amount](const Feature& old) {
      const std::int64_t sum = old.property("n").as_integer().value_or(0) + amount;
      return Update{Point{static_cast<double>(sum) / 10, 0}, make_properties({{"n", sum}})};
    };
  };
  WriteBatch batch;
  batch.update(from, adding(-1));
  batch.update(to, adding(1));
  batch.update("transfers", adding(1));
  store.write(batch);
}

void expect_balanced(const Database& store, std::int64_t least_transfers) {
  const auto value_of = [&](const Id& id) {
    return store.get(id).value().property("n").as_integer().value_or(0);
  };
  std::int64_t total = 0;
  for (int account = 0; account < accounts; ++account) {
    total += value_of(account);
    const double x = static_cast<double>(value_of(account)) / 10;
    EXPECT_EQ(std::ranges::count(texts_of(store.ids(Box{x, 0, x, 0})), std::to_string(account)), 1);
  }
  EXPECT_EQ(total, 0);
  EXPECT_GE(value_of("transfers"), least_transfers);
  EXPECT_EQ(store.count(Box{-180, -1, 180, 1}), accounts + 1);
}

TEST(Update, APowerCutKeepsEachAcknowledgedUpdateOfSeveralThreadsWhole) {
  for (std::uint64_t call = 3; call < 400; call += std::uint64_t{13} * thinning) {
    const auto files = std::make_shared<MemoryFileSystem>();
    Database store = create_in(files, {.memory = Options::min_memory});
    for (int account = 0; account < accounts; ++account) store.put(account, Point{0, 0});
    store.put("transfers", Point{0, 0});
    files->fail_at(call, MemoryFileSystem::Fault::power_cut);
    std::atomic<int> acknowledged = 0;
    std::vector<std::future<testing::AssertionResult>> writers;
    for (const int first : {0, 1, 2}) {
      writers.push_back(std::async(std::launch::async, [&, first] {
        return fails(ErrorCode::io, "injected", [&] {
          for (int i = first; i < 500; ++i, ++acknowledged)
            transfer(store, i % accounts, (i * i + first) % accounts);
        });
      }));
    }
    for (std::future<testing::AssertionResult>& writer : writers) EXPECT_TRUE(writer.get()) << call;
    SCOPED_TRACE(call);
    expect_balanced(open_in(files->after_power_cut(call)), acknowledged);
  }
}

/// Large enough for the background thread to pack and merge the index's memory.
TEST(Update, ReadersSeeEachVehicleOnceWhileAFleetMoves) {
  constexpr int vehicles = 2500;
  Database store = create_in(std::make_shared<MemoryFileSystem>());
  const auto move_all = [&](int round) {
    WriteBatch batch;
    for (int i = 0; i < vehicles; ++i) batch.put(i, Point{round * 0.5, i * 0.01});
    store.write(batch, Durability::logged);
  };
  move_all(0);
  std::vector<Snapshot> moments;
  std::atomic<bool> is_done = false;
  auto reader = std::async(std::launch::async, [&] {
    while (!is_done) {
      ASSERT_EQ(store.count(Box{-1, -1, 90, 90}), vehicles);
      ASSERT_EQ(*store.ids({.near = Point{0, -1}, .nearest = 1}).begin(), Id(0));
    }
  });
  for (int round = 1; round <= 24; ++round) {
    moments.push_back(store.snapshot());
    move_all(round);
  }
  is_done = true;
  reader.get();
  for (std::size_t round = 0; round < moments.size(); round += 5) {
    const double x = static_cast<double>(round) * 0.5;
    EXPECT_EQ(texts_of(moments[round].ids(Box{x, -1, x, 90})).size(), vehicles);
    EXPECT_EQ(moments[round].count(Box{-1, -1, 90, 90}), vehicles);
  }
}

TEST(Update, AStoreIsOpenedOrCreatedAndMakesSureOfAnIndex) {
  const Scratch scratch;
  for (unsigned run = 0; run < 2; ++run) {
    Database store = Database::open_or_create(scratch.path("s"), {.memory = (run + 1U) << 20});
    EXPECT_EQ(store.options().memory, 1 << 20);
    EXPECT_EQ(store.put_if_absent(1, Point{1, 2}, R"({"a":1})"), run == 0);
    store.ensure_index({"a", {"binomial"}, {{"a"}}});
    EXPECT_EQ(store.stats().indexes.at(1).flushes, 1);
    EXPECT_EQ(store.count({.window = Box{0, 0, 3, 3}, .index = "a"}), 1);
  }
  Database store = Database::open(scratch.path("s"));
  store.ensure_index({"a", {}, {{"b"}}});
  EXPECT_EQ(store.count({.window = Box{0, 0, 3, 3}, .index = "a"}), 0);
  std::ostringstream text;
  text << Id(7) << Id("n17");
  EXPECT_EQ(text.str(), "7n17");
}

}  // namespace
}  // namespace varve::test
