#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <random>

#include "tests/datasets/osm/updating.h"
#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"

namespace varve::test {
namespace {

/// Roads, buildings, routes and places around the meridian 1, which cross it as their nodes move.
/// As in OSM, a way has only nodes that exist.
class Borderland {
 public:
  explicit Borderland(std::uint64_t seed) : random_(seed) {
    for (int id = 1; id <= nodes; ++id) move_node(id);
    for (int id = 1; id <= ways; ++id) draw_way(id);
    for (int id = 1; id <= 3; ++id) list_route(id);
  }

  void live_a_day() {
    for (std::uint64_t edits = below(7); edits > 0; --edits) {
      const std::uint64_t kind = below(10);
      if (kind < 6) move_node(any(nodes));
      if (kind == 6 || kind == 7) draw_way(any(ways));
      if (kind == 8) list_route(any(3));
      if (kind == 9) objects_[{1, any(ways)}].second.clear();
    }
  }

  std::string opl() const {
    std::string text;
    for (const auto& [key, object] : objects_) {
      if (!object.second.empty())
        text +=
            fmt::format("{}{} v{} {}\n", "nwr"[key.first], key.second, object.first, object.second);
    }
    return text;
  }

 private:
  static constexpr int nodes = 24;
  static constexpr int ways = 12;

  std::uint64_t below(std::uint64_t limit) { return random_() % limit; }
  int any(int most) { return static_cast<int>(below(static_cast<std::uint64_t>(most))) + 1; }

  void set(int type, int id, std::string fields) {
    auto& [version, text] = objects_[{type, id}];
    ++version;
    text = std::move(fields);
  }

  /// A third of the places lie in neither region.
  void move_node(int id) {
    const std::uint64_t degree = below(3);
    const int x = any(8);
    set(0, id, fmt::format("T{} x{}.{} y0.{}", id % 4 == 0 ? "place=farm" : "", degree, x, any(8)));
  }

  void draw_way(int id) {
    const int first = any(nodes - 2);
    set(1, id,
        id % 4 == 0 ? fmt::format("Tbuilding=yes Nn{0},n{1},n{2},n{0}", first, first + 1, first + 2)
                    : fmt::format("Thighway=path Nn{},n{}", first, first + 1));
  }

  void list_route(int id) { set(2, id, fmt::format("Ttype=route,route=foot Mw{}@", any(ways))); }

  std::mt19937_64 random_;
  std::map<std::pair<int, int>, std::pair<int, std::string>> objects_;  // Versions and fields.
};

class Borders : public Updating {
 protected:
  /// Has osmium cut both regions out of the map, derive their diffs, and merge them.
  void publish(const Borderland& land, int day, const std::string& strategy) {
    scratch.write("all.opl", land.opl());
    std::string line = "true";
    for (const auto& [region, box] : {std::pair("west", "0,0,1,1"), std::pair("east", "1,0,2,1")}) {
      line += fmt::format(" && osmium extract -s {} -b {} all.opl -o {}{}.osm", strategy, box,
                          region, day);
      if (day > 0) {
        line += fmt::format(" && osmium derive-changes {0}{1}.osm {0}{2}.osm -o {0}{2}.osc", region,
                            day - 1, day);
      }
    }
    output_of(scratch,
              line + fmt::format(" && osmium merge west{0}.osm east{0}.osm -o both{0}.osm", day));
  }

  std::string file(std::string_view name, int day, std::string_view suffix = "osc") const {
    return scratch.path(fmt::format("{}{}.{}", name, day, suffix));
  }

  void number(std::string_view region, int day, int first) const {
    scratch.write(fmt::format("{}{}.state.txt", region, day),
                  fmt::format("sequenceNumber={}\ntimestamp=2024-05-{:02}T00:00:00Z\n", first + day,
                              day + 1));
  }

  /// Applies each day's two diffs in a random order, with some of all the diffs so far between
  /// them.
  void follow_both(std::mt19937_64& random, int days) {
    std::vector<std::filesystem::path> past;
    for (int day = 1; day <= days; ++day) {
      std::vector<std::filesystem::path> files = {file("west", day), file("east", day)};
      std::ranges::shuffle(files, random);
      past.push_back(files.front());
      files.insert(files.begin() + 1, past[random() % past.size()]);
      past.push_back(files.back());
      files.push_back(past[random() % past.size()]);
      if (random() % 2 == 0) {
        EXPECT_EQ(apply_changes(database, files, {.strict = true}).warnings, Texts());
      } else {
        for (const auto& one : files) apply_changes(database, {one}, {.strict = true});
      }
      ASSERT_EQ(features(), features_of_fresh(file("both", day, "osm"))) << "day " << day;
    }
  }

  static std::string returning(const std::string& name) {
    return source_path("tests/cases/files/returning/" + name);
  }
};

TEST_F(Borders, AnObjectThatLeavesTheRegionComesBack) {
  for (const bool is_version_1 : {false, true}) {
    if (is_version_1) database = create_version_1_in(std::make_shared<MemoryFileSystem>(), {});
    ingest(database, returning("day1.osm"), {.updatable = true});
    apply_changes(database, {returning("2.osc")});
    EXPECT_EQ(ids(), "n3");
    apply_changes(database, {returning("3.osc")});
    EXPECT_EQ(features(), features_of_fresh(returning("day3.osm")));
    EXPECT_EQ(apply_changes(database, {returning("2.osc")}).skipped.at("not-newer"), 3);
    EXPECT_EQ(ids(), "n3 w5");
    // It leaves once more, by a file with the same text.
    apply_changes(database, {scratch.write("4.osc", read_file(returning("2.osc")))});
    apply_changes(database, {returning("3.osc")});
    EXPECT_EQ(ids(), "n3");
  }
}

class BorderHistories : public Borders, public testing::WithParamInterface<std::string> {};

TEST_P(BorderHistories, GiveWhatAFreshIngestOfOsmiumsExtractsDoes) {
  constexpr int days = 12;
  Borderland land(GetParam().size());
  for (int day = 0; day <= days; ++day, land.live_a_day()) publish(land, day, GetParam());
  std::mt19937_64 random(1);

  ingest(database, {file("west", 0, "osm"), file("east", 0, "osm")}, {.updatable = true});
  follow_both(random, days);

  // One region, from the middle of its history, but with the diffs from the start.
  start_again();
  ingest(database, file("west", days / 2, "osm"), {.updatable = true});
  for (int day = 1; day <= days; ++day) {
    apply_changes(database, {file("west", day)});
    if (day >= days / 2) {
      ASSERT_EQ(features(), features_of_fresh(file("west", day, "osm"))) << "day " << day;
    }
  }

  // By two commands, and with sequence numbers that are the same for both regions, or apart.
  for (const int first_of_east : {100, 4000}) {
    for (int day = 1; day <= days; ++day) {
      number("west", day, 100);
      number("east", day, first_of_east);
    }
    start_again();
    ingest(database, file("west", 0, "osm"), {.updatable = true});
    ingest(database, file("east", 0, "osm"));
    follow_both(random, days);
    EXPECT_EQ(state().sequence, 100 + days);
  }

  // A day is missed, and made up for.
  start_again();
  ingest(database, {file("west", 0, "osm"), file("east", 0, "osm")}, {.updatable = true});
  for (const int day : {1, 3, 4, 2, 3, 4, 5, 7, 6, 7, 8, 9, 10, 11, 12})
    apply_changes(database, {file("east", day), file("west", day)});
  EXPECT_EQ(features(), features_of_fresh(file("both", days, "osm")));
}

INSTANTIATE_TEST_SUITE_P(Osm, BorderHistories, testing::Values("complete_ways", "smart"),
                         [](const auto& test) { return test.param; });

constexpr std::string_view border_road =
    R"(<node id="1" version="1" lon="0.9" lat="1"/><node id="2" version="1" lon="1.1" lat="1"/>
    <way id="5" version="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="path"/></way>)";

TEST_F(Borders, ARoadStaysUntilItHasLeftBothExtracts) {
  const auto extract = [&](const std::string& name, int place) {
    return scratch.write(name, fmt::format("<osm>{}{}</osm>", border_road, tagged_node(place)));
  };
  ingest(database, {extract("west", 7), extract("east", 8)}, {.updatable = true});
  const std::string leaving = R"(<delete><way id="5" version="1"/></delete>)";
  const std::string west = write_change("west.osc", leaving);
  EXPECT_EQ(apply_changes(database, {west}).skipped.at("in-another-extract"), 1);
  apply_changes(database, {west});
  EXPECT_EQ(ids(), "n7 n8 w5");
  apply_changes(database, {write_change("east.osc", leaving)});
  EXPECT_EQ(ids(), "n7 n8");

  database = create_version_1_in(std::make_shared<MemoryFileSystem>(), {});
  const IngestReport old =
      ingest(database, {extract("west", 7), extract("east", 8)}, {.updatable = true});
  EXPECT_TRUE(has(old.warnings.at(0), "varve upgrade"));
}

TEST_F(Borders, ARoadMovesBetweenTheHalvesOfAMergedExtract) {
  const std::string left = write_change("left.osc", R"(<delete><node id="1" version="1"/>
      <node id="2" version="1"/><way id="5" version="1"/></delete>)");
  const std::string entered =
      write_change("entered.osc",
                   fmt::format(R"(<modify>{}<node id="1" version="2" lon="1.2" lat="1"/></modify>)",
                               border_road.substr(border_road.find("<node id=\"2\""))));
  for (const auto& [first, second] : {std::pair(left, entered), std::pair(entered, left)}) {
    start_again();
    load(fmt::format("<osm>{}</osm>", border_road), {.updatable = true});
    apply_changes(database, {first});
    apply_changes(database, {second});
    EXPECT_EQ(summaries(), Texts{R"(w5 LINESTRING (1.2 1, 1.1 1) {"highway":"path"})"});
  }
}

TEST_F(Borders, ANewerExtractOfOneRegionIsNoNeighbour) {
  load(fmt::format("<osm>{}{}</osm>", border_road, tagged_node(7)), {.updatable = true});
  const IngestReport newer = load(fmt::format("<osm>{}{}</osm>", border_road, tagged_node(7, 2)));
  EXPECT_TRUE(has(newer.warnings.at(0), "`replace`"));
  EXPECT_EQ(change(R"(<delete><way id="5" version="1"/></delete>)").deleted, 1);
}

TEST_F(Borders, ALargeFileIsKnownUnderAnyNameAndCompression) {
  load(fmt::format("<osm>{}</osm>", border_road), {.updatable = true});
  std::string nodes;
  for (int id = 10; id < 1000; ++id) nodes += tagged_node(id);
  apply_changes(database, {write_change("1.osc", "<create>" + nodes + "</create>")});
  EXPECT_EQ(change(R"(<delete><node id="10" version="1"/></delete>)").deleted, 1);
  output_of(scratch, "gzip <1.osc >again.osc.gz");
  EXPECT_EQ(apply_changes(database, {scratch.path("again.osc.gz")}).inserted, 0);
}

}  // namespace
}  // namespace varve::test
