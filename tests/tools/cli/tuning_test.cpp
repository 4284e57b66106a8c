#include <fmt/core.h>

#include <random>

#include "tests/support/checks.h"
#include "tests/support/scratch.h"
#include "varve/varve.h"

namespace varve::test {
namespace {

class Tuning : public testing::Test {
 protected:
  Tuning() {
    output_of(fmt::format("varve ingest town '{}'",
                          source_path("docs/examples/made-up-town.geojson").string()));
  }

  std::string output_of(const std::string& line) const { return test::output_of(scratch, line); }

  Scratch scratch;
};

TEST_F(Tuning, IndexesAreAddedListedQueriedAndDropped) {
  output_of(
      "varve index add town cafes --where kind=cafe --where name --policy leveled --maintenance "
      "lazy");
  EXPECT_EQ(output_of("varve index list town"),
            "default\t--policy binomial:k=8 --comparator hilbert --partitioner none --maintenance "
            "eager --structure rtree\n"
            "cafes\t--policy leveled:b0=2,b=10,pick=least-overlap --comparator hilbert "
            "--partitioner size --maintenance lazy --structure rtree"
            " --where kind=cafe --where name\n");
  const Outcome cafes =
      shell(scratch, "varve query town --bbox -31,39,-29,41 --index cafes --ids --explain");
  EXPECT_EQ(cafes.out, "cafe-1\ncafe-2\n");
  EXPECT_EQ(cafes.err,
            "index               cafes\ncomponents visited  1\nnodes visited       2\nentries "
            "visited     2\n"
            "features fetched    2\ngeometries refined  0\nmatches             2\n");
  EXPECT_TRUE(has(output_of("varve stats town --json"),
                  R"("where":[{"key":"kind","value":"cafe"},{"key":"name","value":null}])"));
  output_of(R"(varve index add town odd --where "name=it's odd")");
  EXPECT_TRUE(has(output_of("varve index list town"), R"(--where 'name=it'\''s odd')"));
  output_of("varve index drop town odd && varve index drop town cafes");
  EXPECT_TRUE(is_refused(scratch, "varve query town --index cafes", 1, "choose from: default"));
}

TEST_F(Tuning, ConfigureChangesWhatItIsGivenAndCompactLeavesOneRun) {
  output_of(
      "varve configure town --policy leveled --comparator zorder && varve configure town "
      "--primary-policy none --policy tiered");
  EXPECT_EQ(Database::open_read_only(scratch.path("town")).options(),
            (Options{.primary_policy = "none",
                     .index = {.policy = "tiered:b=4", .comparator = "zorder"}}));
  output_of("varve delete town lake && varve compact town");
  EXPECT_TRUE(has(output_of("varve stats town --json"),
                  R"("runs":[{"level":0,"components":1,"entries":15,)"));
  EXPECT_TRUE(has(output_of("script -qec 'varve stats town' /dev/null"), "████"));
  EXPECT_FALSE(has(output_of("varve stats town"), "█"));
}

TEST_F(Tuning, SimulateGivesJsonOrATable) {
  EXPECT_EQ(
      output_of("varve simulate --policy constant:k=4 --flushes 20 --json"),
      R"({"policy":"constant:k=4","flushes":20,"runs":[1,1,1,17],"write_amplification":3.200000,)"
      R"("mean_runs":2.500000,"transient_space_amplification":1.700000})"
      "\n");
  EXPECT_EQ(
      output_of("varve simulate --policy constant:k=4 --policy none --flushes 20"),
      "policy        write amp.  mean runs  transient space  runs, newest first\n"
      "constant:k=4        3.20       2.50             1.70  1,1,1,17\n"
      "none                1.00      10.50             1.00  1,1,1,1,1,1,1,1,1,1,1,1 and 8 more\n");
}

TEST_F(Tuning, AWrongChoiceListsTheRightOnes) {
  for (const auto& [line, words] : std::vector<std::pair<std::string, std::string>>{
           {"varve index", "index add, index drop, index list"},
           {"varve index add town x --comparator z", "hilbert, zorder, simple"},
           {"varve index add town 'a b'", "one word"},
           {"varve configure town", "an option"},
           {"varve simulate --flushes 5 --policy lsa", "lsa"},
           {"varve create new --structure btree --partitioner str", "size, none"},
           {"varve query town --where =x", "KEY=VALUE"},
           {"varve simulate --flushes 5", "--policy"},
           {"varve simulate --policy none --flushes 0", "--flushes"},
           {"varve simulate --flushes 5 --policy tiered:k=4", "its keys are: b"}}) {
    EXPECT_TRUE(is_refused(scratch, line, 2, words));
  }
}

TEST_F(Tuning, ManyPartitionedIndexesNeedFewOpenFiles) {
  std::string points;
  for (int i = 0; i < 3000; ++i)
    points += fmt::format(R"({{"type":"Point","coordinates":[{},{}]}})", i % 170, i % 89);
  scratch.write("points", points);
  output_of(
      "varve ingest grid points --memory 16KiB; ulimit -n 40; for i in $(seq 14); do varve index "
      "add grid i$i --partitioner str || exit; done");
  EXPECT_EQ(output_of("ulimit -n 40; varve compact grid && varve query grid --index i14 --bbox "
                      "0,0,180,90 --count"),
            "3000\n");
}

TEST_F(Tuning, ALeveledIndexOf5000ComponentsNeedsFewFilesAndFewTests) {
  std::mt19937_64 random(1);
  std::string points;
  std::uint64_t in_window = 0;
  // Along a line, so that most components move down and few are rewritten.
  for (std::uint64_t i = 0; i < 320000; ++i) {
    const std::uint64_t y = random() % 100;
    points += fmt::format(R"({{"type":"Point","coordinates":[{},{}]}})", i, y);
    in_window += i >= 100000 && i <= 100100 && y <= 50 ? 1 : 0;
  }
  scratch.write("points", points);
  output_of(
      "ulimit -n 256; varve ingest line points --planar 0,0,4e5,4e5 --memory 16KiB --policy "
      "leveled --partitioner str");
  const Database database = Database::open_read_only(scratch.path("line"));
  const Stats stats = database.stats();
  std::uint64_t components = 0;
  for (const RunStats& run : stats.indexes.at(0).runs) components += run.components;
  EXPECT_GE(components, 5000);

  EXPECT_EQ(output_of("ulimit -n 256; varve query line --bbox 100000,0,100100,50 --count"),
            fmt::format("{}\n", in_window));
  const Explanation work = database.explain({Box{100000, 0, 100100, 50}}, Answer::ids);
  EXPECT_LE(work.components, 6);
  EXPECT_LE(work.nodes, 30);
  // Each has a root and two leaves; the rest found them.
  EXPECT_GT(work.nodes, 3 * work.components);
}

}  // namespace
}  // namespace varve::test
