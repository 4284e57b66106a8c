#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <array>
#include <map>
#include <random>

#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::test {
namespace {

using IdList = std::vector<std::string>;

IdList ids_of(const Reader& store, const Query& query) {
  IdList ids;
  for (const Id& id : store.ids(query)) ids.push_back(id.to_string());
  return ids;
}

Database create_in_memory(const Options& options = {}) {
  return create_in(std::make_shared<MemoryFileSystem>(), options);
}

/// A token, and the values of conditions that it equals by "Conditions" in docs/format.md.
struct Spelling {
  std::string token;
  std::set<std::string> equals;
};

std::vector<Spelling> odd_values() {
  const std::string long_text(300, 'x');
  return {{R"("2")", {"2"}},
          {R"("\u0032")", {"2"}},
          {R"("2.0")", {"2.0"}},
          {"2", {"2", "2.0", "20e-1"}},
          {"2.0", {"2", "2.0", "20e-1"}},
          {"-0", {"-0", "0.0"}},
          {"9007199254740993", {"9007199254740993"}},
          {"9007199254740992", {"9007199254740992"}},
          {"1e999", {"1e999"}},
          {"true", {"true"}},
          {R"("true")", {"true"}},
          {R"("null")", {"null"}},
          {R"("")", {""}},
          {R"("\ud800")", {}},
          {R"("a\"b,}\\")", {R"(a"b,}\)"}},
          {R"([2, {"a": "]"}])", {R"([2, {"a": "]"}])"}},
          {"{}", {"{}"}},
          {'"' + long_text + '"', {long_text}},
          {"null", {}}};
}

/// Seeded properties in many spellings, which know what they hold.
class OddProperties {
 public:
  struct Made {
    std::string json;
    std::map<std::string, const Spelling*> first_values;

    bool satisfies(const Condition& condition) const {
      const auto found = first_values.find(condition.key);
      return found != first_values.end() && found->second->token != "null" &&
             (!condition.value || found->second->equals.contains(*condition.value));
    }
  };

  Made make() {
    if (below(20) == 0) return {below(2) == 0 ? "null" : " { } ", {}};
    constexpr std::array<std::array<const char*, 2>, 6> names = {{{"a", R"("a")"},
                                                                  {"a", R"("\u0061")"},
                                                                  {"b", R"("b")"},
                                                                  {"", R"("")"},
                                                                  {R"(c":)", R"("c\":")"},
                                                                  {"(broken)", R"("\udc00")"}}};
    Made made;
    std::vector<std::string> members;
    for (std::size_t left = below(5); left > 0; --left) {
      const auto& [name, token] = names.at(below(names.size()));
      const Spelling& value = values_[below(values_.size())];
      made.first_values.emplace(name, &value);
      members.push_back(space() + token + space() + ':' + space() + value.token + space());
    }
    made.json = fmt::format("{}{{{}}}{}", space(), fmt::join(members, ","), space());
    return made;
  }

  std::vector<Condition> conditions() const {
    std::vector<Condition> all;
    for (const char* key : {"a", "b", "", R"(c":)", "absent"}) {
      all.push_back({key});
      for (const Spelling& value : values_) {
        for (const std::string& text : value.equals) all.push_back({key, text});
      }
    }
    return all;
  }

  std::size_t below(std::size_t limit) { return random_() % limit; }

 private:
  std::string space() {
    if (below(12) != 0) return "";
    return below(2) == 0 ? " " : "\r\n\t";
  }

  std::mt19937 random_{1};
  std::vector<Spelling> values_ = odd_values();
};

TEST(TagIndex, FollowsTheRulesOfConditionsAndKeepsEverySpelling) {
  OddProperties source;
  Database database = create_in_memory();
  std::map<int, OddProperties::Made> rows;
  // Large runs put values in the dictionary and small ones do not. The last stays in memory.
  for (const int writes : {4000, 60, 700, 30}) {
    database.flush();
    WriteBatch batch;
    for (int i = 0; i < writes; ++i) {
      const auto id = static_cast<int>(source.below(3000));
      batch.put(id, Point{1, 1}, (rows[id] = source.make()).json);
    }
    database.write(batch);
  }
  database.add_index({"partial", {}, {{"a", "2"}, {"b"}}});
  database.put(5, Point{1, 1}, (rows[5] = source.make()).json);

  const auto expect_answers = [&](const std::vector<Condition>& where, const std::string& index) {
    IdList expected;
    for (const auto& [id, row] : rows) {
      if (std::ranges::all_of(where, [&, &made = row](auto& one) { return made.satisfies(one); }))
        expected.push_back(std::to_string(id));
    }
    SCOPED_TRACE(where.front().key + '=' + where.front().value.value_or("(any)"));
    EXPECT_EQ(ids_of(database, {.where = where}), expected);
    EXPECT_EQ(database.count({.where = where}), expected.size());
    EXPECT_EQ(database.count({.window = Box{0, 0, 2, 2}, .where = where, .index = index}),
              expected.size());
  };
  const std::vector<Condition> conditions = source.conditions();
  for (const bool is_compacted : {false, true}) {
    if (is_compacted) database.compact();
    for (const Condition& condition : conditions) {
      expect_answers({condition}, "default");
      expect_answers({condition, conditions[source.below(conditions.size())]}, "");
    }
    expect_answers({{"a", "2"}, {"b"}}, "partial");
    for (const auto& [id, row] : rows) ASSERT_EQ(database.get(id).value().properties(), row.json);
  }
  EXPECT_EQ(database.explain({.where = {{"a"}}}, Answer::ids).plan, "tag index");
}

/// More features than one group holds, whose ids tell nothing of their places.
class LargeTagIndex : public testing::Test {
 protected:
  static constexpr int features = 70'000;

  LargeTagIndex() {
    History history(3, 1);
    WriteBatch batch;
    for (int id = 0; id < features; ++id) {
      const std::string wkt = id % 50 == 0 ? history.geometry() : "";
      const Point point{static_cast<double>(history.below(3600)) / 10 - 180,
                        static_cast<double>(history.below(200)) / 10 - 10};
      const Geometry rare = wkt.empty() ? Geometry() : Geometry::from_wkt(wkt);
      batch.put(
          id, id % 50 != 0 ? point : rare,
          fmt::format(R"({{"kind":"{}","name":"N{}"}})", id % 50 == 0 ? "rare" : "usual", id));
    }
    database.write(batch);
    database.flush();
  }

  Database database = create_in_memory();
};

TEST_F(LargeTagIndex, ReadsWhatTheHitsExplain) {
  const Explanation named = database.explain({.where = {{"name", "N69999"}}}, Answer::features);
  EXPECT_EQ(named.matches, 1);
  EXPECT_LT(named.fetched, 8);  // Others may share its fingerprint.

  const Explanation counted = database.explain({.where = {{"kind", "usual"}}}, Answer::count);
  EXPECT_EQ(counted.matches, features / 50 * 49);
  EXPECT_EQ(counted.fetched + counted.postings, 0);

  // All rare ones lie near 0 or the antimeridian. The window keeps two blocks of 22° from both.
  const Explanation placed = database.explain(
      {.window = Box{-130, -10, -50, 10}, .where = {{"kind", "rare"}}}, Answer::ids);
  EXPECT_EQ(placed.plan, "tag index and cells");
  EXPECT_EQ(placed.postings, features / 50);
  EXPECT_EQ(placed.fetched, 0);

  EXPECT_EQ(database.explain({.limit = 3, .where = {{"kind"}}}, Answer::ids).nodes, 1);
  EXPECT_EQ(ids_of(database, {.ids = IdRange{65'500, 65'601}, .where = {{"kind", "rare"}}}),
            (IdList{"65500", "65550", "65600"}));
}

TEST_F(LargeTagIndex, ThePlannerTakesTheSpatialIndexWhereThatHasFewerCandidates) {
  const auto plan = [&](Query query, const char* kind) {
    query.where = {{"kind", kind}};
    return database.explain(query, Answer::ids).plan;
  };
  EXPECT_EQ(plan({.window = Box{50, 0, 51, 1}}, "usual"), "spatial index");
  EXPECT_EQ(plan({.near = Point{50, 0}, .nearest = 1}, "usual"), "spatial index");
  EXPECT_EQ(plan({.near = Point{50, 0}, .radius = 1000}, "rare"), "spatial index");
  EXPECT_EQ(plan({.window = Box{0, -10, 180, 10}}, "usual"), "tag index and cells");
  EXPECT_EQ(plan({.near = Point{50, 0}, .nearest = 1}, "absent"), "tag index and cells");
  EXPECT_EQ(plan({.window = Box{0, -10, 180, 10}, .index = "default"}, "rare"), "spatial index");
}

TEST_F(LargeTagIndex, GivesTheAnswersOfTheSpatialIndex) {
  History history(5, 1);
  for (int id = 0; id < 20'000; id += 150) {
    if (id == 9000) database.flush();
    id % 300 == 0 ? database.erase(id, Durability::logged)
                  : database.put(id, Point{1, 1}, R"({"kind":"other"})", Durability::logged);
  }
  int by_postings = 0;
  const auto found = [&](Query query, const char* index) {
    query.where = {{"kind", "rare"}};
    query.index = index;
    by_postings += database.explain(query, Answer::ids).postings > 0 ? 1 : 0;
    std::vector<std::pair<std::string, std::optional<double>>> hits;
    for (const Feature& hit : database.query(query))
      hits.emplace_back(hit.id().to_string(), hit.distance());
    EXPECT_EQ(database.count(query), hits.size());
    if (!query.near) std::ranges::sort(hits);
    return hits;
  };
  for (int i = 0; i < 30; ++i) {
    const Box window = history.window();
    const auto predicate = static_cast<Predicate>(i % 10);
    const std::string shape =
        fmt::format("POLYGON (({0} -9, {1} -8, {1} 4, {0} 9, {0} -9))", i * 6 + 0.5, i * 6 + 30);
    for (const Query& query :
         {Query{.window = window, .predicate = predicate},
          Query{.geometry = Geometry::from_wkt(shape), .predicate = predicate},
          Query{.near = Point{window.west, window.south}, .radius = 5e5},
          Query{.near = Point{window.east, window.north}, .nearest = 20 + i * 10}}) {
      ASSERT_EQ(found(query, ""), found(query, "default")) << i;
    }
  }
  EXPECT_GT(by_postings, 80);
}

TEST(TagIndex, FindsFeaturesBeyondItsLimits) {
  std::string wide = "{";
  for (int key = 0; key < 20'000; ++key) wide += fmt::format(R"("k{0}":{0},)", key);
  wide.back() = '}';
  const std::string long_key(2000, 'k');
  const std::string megabyte(1 << 20, 'v');
  const std::array all = {wide, fmt::format(R"({{"{}":1,"k7":7}})", long_key),
                          fmt::format(R"({{"k7":"{}"}})", megabyte), std::string(R"({"k7":7})")};
  Database database = create_in_memory();
  for (std::size_t id = 0; id < all.size(); ++id) database.put(id, Point{}, all.at(id));
  database.flush();
  EXPECT_EQ(ids_of(database, {.where = {{"k7", "7"}}}), (IdList{"0", "1", "3"}));
  EXPECT_EQ(ids_of(database, {.where = {{"k7", megabyte}}}), IdList{"2"});
  EXPECT_EQ(database.count({.where = {{long_key}}}), 1);
  EXPECT_EQ(database.count({.where = {{"k19999"}}}), 1);
  for (std::size_t id = 0; id < all.size(); ++id)
    EXPECT_EQ(database.get(id).value().properties(), all.at(id));
}

TEST(TagIndex, StartsANewGroupWhenCodesRunOut) {
  Database database = create_in_memory();
  WriteBatch batch;
  const auto properties = [](int id) {
    return fmt::format(R"({{"a{0}":1,"b{0}":2,"c{0}":3,"all":0}})", id);
  };
  for (int id = 0; id < 25'000; ++id) batch.put(id, Point{}, properties(id));
  database.write(batch);
  database.flush();
  EXPECT_GT(database.explain({.where = {{"all"}}}, Answer::count).nodes, 1);
  EXPECT_EQ(ids_of(database, {.where = {{"c24999", "3"}}}), IdList{"24999"});
  for (const Feature& feature : database.query())
    ASSERT_EQ(feature.properties(),
              properties(static_cast<int>(feature.id().as_integer().value())));
}

TEST(TagIndex, CanBeTurnedOffAndOnUnderEveryMode) {
  for (Options options : primary_modes()) {
    SCOPED_TRACE(options.primary_policy);
    options.tag_index = false;
    Database database = create_in_memory(options);
    History history(6, 300);
    Model model;
    for (const bool is_on : {false, true, false}) {
      options.tag_index = is_on;
      database.configure(options);
      for (int i = 0; i < 8; ++i) database.write(history.batch(model, 30), Durability::logged);
      EXPECT_TRUE(model.equals(database));
      EXPECT_EQ(database.stats().tag_index, is_on);
      EXPECT_EQ(database.explain({.where = {{"pad"}}}, Answer::ids).plan,
                is_on ? "tag index" : "scan");
    }
  }
}

TEST(TagIndex, AStoreOfVersion1ScansUntilItIsUpgraded) {
  Database database = create_version_1_in(std::make_shared<MemoryFileSystem>(), {});
  database.put(1, Point{}, R"({"a":"b"})");
  database.flush();
  const Query query{.where = {{"a", "b"}}};
  EXPECT_EQ(database.explain(query, Answer::ids).plan, "scan");
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "varve upgrade",
                    [&] { database.configure({.tag_index = false}); }));
  database.upgrade();
  EXPECT_EQ(database.explain(query, Answer::ids).plan, "tag index");
  EXPECT_EQ(ids_of(database, query), IdList{"1"});
}

TEST(TagIndex, IsSetAndExplainedOnTheCommandLine) {
  const Scratch scratch;
  scratch.write("a.csv", "lon,lat,kind\n1,2,cafe\n3,4,bar\n");
  const std::string ask = "varve query store --where kind=bar --count --explain";
  EXPECT_TRUE(has(shell(scratch, "varve ingest store a.csv && " + ask).err, "tag index\n"));
  EXPECT_TRUE(has(shell(scratch, "varve configure store --tag-index off && " + ask).err, "scan\n"));
  EXPECT_TRUE(has(output_of(scratch, "varve stats store --json"), R"("tag_index":false)"));
  EXPECT_TRUE(is_refused(scratch, "varve create other --tag-index no", 2, "neither on nor off"));
}

}  // namespace
}  // namespace varve::test
