#include <csignal>
#include <random>

#include "tests/tools/experiments/experiments_fixture.h"
#include "varve/database.h"

namespace varve::test {
namespace {

class CompareAdvice : public Experiments {
 protected:
  CompareAdvice() {
    std::mt19937_64 random(1);
    const auto degrees = [&] { return static_cast<double>(random() % 100'000) / 1e6; };
    std::string points = "lon,lat\n";
    for (int i = 0; i < 3000; ++i) points += fmt::format("{},{}\n", degrees(), degrees());
    scratch.write("points.csv", points);
    std::string strips;
    for (int i = 0; i < 20; ++i) strips += fmt::format("{0},0,{0},0.1\n", degrees());
    scratch.write("strips.txt", strips);
  }

  /// The last recommendation. Valid until the next call of this or of `json_of`.
  simdjson::dom::element overall(const std::string& line) {
    const simdjson::dom::array all = json_of("compare --rounds 2 " + line)["recommendations"];
    const simdjson::dom::element last = all.at(all.size() - 1);
    EXPECT_EQ(words(last, "/use"), "overall");
    return last;
  }
};

TEST_F(CompareAdvice, TallStripsGetTheSimpleComparatorAndSquaresDoNot) {
  const std::string line = "points.csv --comparator hilbert --comparator simple --memory 64KiB ";
  const auto advice = overall(line + "--query-file strips.txt");
  EXPECT_EQ(words(advice, "/command"),
            "varve ingest my.varve points.csv --memory 64KiB --comparator simple");
  EXPECT_GT(number(advice, "/gain"), 0.1);
  EXPECT_TRUE(has(words(advice, "/reason"), "Gain: a query takes"));
  output_of(scratch, words(advice, "/command"));
  EXPECT_TRUE(has(output_of(scratch, "varve stats my.varve --json"), R"("comparator":"simple")"));

  scratch.write("flat.txt", "0,0.05,0.1,0.051\n");
  EXPECT_EQ(words(overall(line + "--query-file flat.txt"), "/flags"), "--comparator hilbert");
}

TEST_F(CompareAdvice, WritersGetThePolicyThatNeverMergesAndReadersTheOneWithOneRun) {
  const std::string line =
      "points.csv --records 1500 --queries 20 --policy constant:k=1 --policy none --reads ";
  const auto for_writers = overall(line + "0.001");
  EXPECT_EQ(words(for_writers, "/flags"), "--policy none");
  EXPECT_TRUE(has(words(for_writers, "/reason"), "Cost: a query takes"));
  const auto for_readers = overall(line + "0.999");
  EXPECT_EQ(words(for_readers, "/flags"), "--policy constant:k=1");
  EXPECT_TRUE(has(words(for_readers, "/reason"), "Cost: a write takes"));
}

TEST_F(CompareAdvice, KeepsTheDefaultsWhereNothingWillBeMerged) {
  const std::string asked = " --queries 20 --policy constant:k=1 --policy binomial:k=2";
  const auto small = overall("points.csv" + asked);
  EXPECT_EQ(words(small, "/flags"), "--policy binomial:k=8 --comparator hilbert");
  EXPECT_EQ(number(small, "/gain"), 0);
  EXPECT_TRUE(has(words(small, "/reason"), "make no difference"));
  EXPECT_TRUE(has(words(small, "/notes/0"), "one flush holds your 3,000 features"));
  EXPECT_TRUE(has(words(small, "/notes/1"), "binomial:k=8 writes each entry 4.8 then 6.9 times"));

  const std::string text = run("varve compare town.json --reads 0.9 --policy leveled "
                               "--partitioner str --partitioner size")
                               .out;
  for (const char* const part :
       {"3  defaults *", "Overall: Keep the defaults", "The choice makes no"})
    EXPECT_TRUE(has(text, part));
  EXPECT_TRUE(text.ends_with("town.json --policy binomial:k=8 --comparator hilbert\n"));
}

TEST_F(CompareAdvice, SaysWhatALargerStoreWouldChange) {
  output_of(scratch, "varve ingest store points.csv --policy none");
  const std::string line = "store --queries 20 --policy binomial";
  const auto now = overall(line);
  EXPECT_EQ(words(now, "/flags"), "--policy none --comparator hilbert");
  EXPECT_TRUE(has(words(now, "/notes/0"), "By then #1, --policy binomial, takes"));
  const auto later = overall(line + " --reads 0.5");
  EXPECT_EQ(words(later, "/flags"), "--policy binomial");
  EXPECT_TRUE(has(words(later, "/reason"), "no difference yet"));
}

TEST_F(CompareAdvice, ForetellsTheFlushesOfTheUsersStore) {
  const std::string note = words(
      overall("points.csv --records 500 --queries 1 --policy none --memory 64KiB"), "/notes/0");
  Database database = Database::create(scratch.path("store"), {.memory = 64 << 10});
  for (int id = 0; id < 3000; ++id)
    database.put(id, Point{0.012345, 0.054321}, "{}", Durability::logged);
  database.flush();
  const std::string before = "3,000 features and about ";
  ASSERT_TRUE(has(note, before));
  EXPECT_NEAR(std::stod(note.substr(note.find(before) + before.size())),
              static_cast<double>(database.stats().primary.flushes), 3);
}

TEST_F(CompareAdvice, OnlyReadsAStoreAndAdvisesAChangeOfIt) {
  output_of(scratch,
            "varve ingest 'my store' points.csv --memory 64KiB --policy leveled "
            "--partitioner str --planar 0,0,1,1");
  const auto files = read_folder(scratch.path("my store"));
  const std::string line =
      "'my store' --queries 20 --policy binomial --partitioner none --reads 0.1";
  const auto json = json_of("compare --rounds 2 " + line);
  EXPECT_EQ(number(json, "/records"), 3000);
  EXPECT_EQ(words(json, "/references/0/partitioner"), "str");
  const std::string command = words(json, "/recommendations/0/command");
  EXPECT_EQ(command, "varve configure 'my store' --policy binomial --partitioner none");
  EXPECT_TRUE(
      is_refused(scratch, "varve compare 'my store' --crs EPSG:3857", 2, "this is a store"));
  EXPECT_TRUE(read_folder(scratch.path("my store")) == files);

  output_of(scratch, command);
  EXPECT_TRUE(has(run("varve compare --rounds 2 " + line).out, "Leave the store as it is"));
}

TEST_F(CompareAdvice, AsksShapesAsShapesOfShapes) {
  // The first line meets the triangle, though its centre does not. The second meets only its box.
  scratch.write("lines.csv", "wkt\n\"LINESTRING(1 1,9 9)\"\n\"LINESTRING(3 3.5,3.5 3)\"\n");
  scratch.write("triangle.json", R"({"type":"Polygon","coordinates":[[[0,0],[4,0],[0,4],[0,0]]]})");
  const std::string line = "compare lines.csv --rounds 1 --policy none --query-file ";
  EXPECT_EQ(number(json_of(line + "triangle.json"), "/results/0/queries/0/hits"), 1);
  for (const auto& [input, hits] : {std::pair("cat triangle.json", 1), {"echo 0,0,4,4", 2}}) {
    const std::string json = run(fmt::format("{} | varve {} - --json", input, line)).out;
    EXPECT_EQ(number(parser.parse(json).value(), "/results/0/queries/0/hits"), hits);
  }
  EXPECT_TRUE(has(run("echo -9,-99,-8,99 | varve " + line + "-").err, "no query finds a record"));
  EXPECT_TRUE(is_refused(scratch, "true | varve " + line + "-", 1, "standard input: "));
  EXPECT_TRUE(is_refused(scratch, "varve " + line + "absent.txt", 1, "--query-file: "));
}

TEST_F(CompareAdvice, TriesLazyMaintenanceForMoves) {
  const auto json = json_of("compare town.json --rounds 2 --queries 1 --updates 0.5");
  EXPECT_EQ(json["results"].get_array().size(), 16);
  EXPECT_EQ(words(json, "/references/1/maintenance"), "lazy");
  EXPECT_GT(number(json, "/references/1/queries/0/lookups"), 0);
  EXPECT_TRUE(has(words(json, "/recommendations/3/reason"), "25% inserts and 25% moves"));
}

TEST_F(CompareAdvice, AnInterruptedRunPrintsWhatItHas) {
  const Outcome outcome = run(
      "varve compare --synthetic uniform --records 4000 --payload 8KiB --sigma 0 --queries 2000 "
      "--policy none --maintenance lazy --json & "
      "while kill -0 $! && [ $(du -sm tmp | cut -f1) -lt 8 ]; do sleep 0.01; done; "
      "kill -INT $!; wait $!");
  EXPECT_EQ(outcome.status, 128 + SIGINT);
  const simdjson::dom::element json = parser.parse(outcome.out).value();
  EXPECT_TRUE(has(words(json, "/warnings/1"), "interrupted: this is 2 of 2 configurations"));
  EXPECT_EQ(number(json, "/results/0/write_amplification"), 1);
  EXPECT_EQ(number(json, "/results/0/flushes"), number(json, "/references/0/flushes"));
  EXPECT_LT(number(json, "/results/0/flushes"), 300);
}

}  // namespace
}  // namespace varve::test
