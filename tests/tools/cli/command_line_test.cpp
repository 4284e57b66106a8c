#include <fmt/core.h>
#include <simdjson.h>

#include "tests/support/checks.h"
#include "tests/support/scratch.h"
#include "varve/varve.h"

namespace varve::test {
namespace {

constexpr std::string_view pier =
    R"({"type":"Feature","id":-1,"geometry":{"type":"Point","coordinates":[-8.6,41.1]},"properties":{"a":1}})";
constexpr std::string_view park =
    R"({"type":"Feature","id":"park","geometry":{"type":"Point","coordinates":[7,43]},"properties":null})";

class CommandLine : public testing::Test {
 protected:
  CommandLine() {
    scratch.write("two.geojson", fmt::format("{}\n{}\n", pier, park));
    output_of("varve ingest store two.geojson");
  }

  std::string output_of(const std::string& line) const { return test::output_of(scratch, line); }

  void expect_failure(const std::string& line, int status, std::string_view words) const {
    EXPECT_TRUE(is_refused(scratch, line, status, words));
  }

  void write_many() const {
    std::string text;
    for (int i = 0; i < 20000; ++i)
      text += R"({"type":"Point","coordinates":[1,2]})"
              "\n";
    scratch.write("many.geojson", text);
  }

  Scratch scratch;
  simdjson::dom::parser parser;
};

TEST_F(CommandLine, QueriesInEveryForm) {
  const std::string opening = R"({"type":"FeatureCollection","features":[)";
  EXPECT_EQ(output_of("varve query store"), fmt::format("{}\n{},\n{}\n]}}\n", opening, pier, park));
  EXPECT_EQ(output_of("varve query store --bbox 0,0,1,1"), opening + "\n]}\n");
  EXPECT_EQ(output_of("varve query store --bbox -8.7,41.1,-8.5,41.2 --ids"), "-1\n");
  EXPECT_EQ(output_of("varve query --count --bbox=-9,0,9,50 store"), "2\n");
  EXPECT_EQ(output_of("varve query store --count --limit 1"), "1\n");
  EXPECT_EQ(output_of("varve query store | varve ingest copy - && varve query copy"),
            output_of("varve query store"));
}

TEST_F(CommandLine, GetsAndDeletesById) {
  EXPECT_EQ(output_of("varve get store park -1"), fmt::format("{}\n{}\n", park, pier));
  expect_failure("varve get store -- -x", 1, "no feature '-x'");
  const Outcome deleted = shell(scratch, "varve delete store -1 -1 absent");
  EXPECT_EQ(deleted.status, 0);
  EXPECT_EQ(deleted.err, "varve: warning: store has no feature 'absent'\ndeleted 1 feature\n");
  EXPECT_EQ(output_of("varve query store --ids"), "park\n");
}

TEST_F(CommandLine, TakesIdsFromStandardInput) {
  EXPECT_EQ(output_of(R"(printf 'park\r\n\n-1' | varve get store -)"),
            fmt::format("{}\n{}\n", park, pier));
  output_of("varve query store --ids --limit 1 | varve delete store -");
  EXPECT_EQ(output_of("varve query store --ids"), "park\n");
}

TEST_F(CommandLine, AnIdIsTakenAsTyped) {
  for (const std::string id : {"[a,b]", "a,b", "", "++", "a b", "-1.5", "{}"}) {
    Database::open(scratch.path("store")).put(id, Point{});
    EXPECT_TRUE(has(output_of("varve get store '" + id + "'"), "\"id\":\"" + id + "\""));
  }
}

TEST_F(CommandLine, ReportsInJson) {
  const simdjson::dom::element report =
      parser.parse(output_of("varve ingest store two.geojson --json"));
  EXPECT_TRUE(has(simdjson::minify(report),
                  R"({"inserted":0,"replaced":2,"deleted":0,"skipped":{},"seconds":)"));
  const simdjson::dom::element stats =
      parser.parse(output_of("varve compact store && varve stats store --json"));
  for (const auto& [pointer, value] :
       std::vector<std::pair<std::string, std::string>>{{"/features", "2"},
                                                        {"/format_version", "2"},
                                                        {"/extent/0", "-8.6"},
                                                        {"/primary/policy", R"("min-latency:k=8")"},
                                                        {"/primary/flushes", "2"},
                                                        {"/primary/merges", "1"},
                                                        {"/primary/write_amplification", "1.5"},
                                                        {"/primary/runs/0/entries", "2"},
                                                        {"/indexes/0/name", R"("default")"},
                                                        {"/indexes/0/comparator", R"("hilbert")"},
                                                        {"/indexes/0/maintenance", R"("eager")"},
                                                        {"/indexes/0/runs/0/components", "1"}}) {
    EXPECT_EQ(simdjson::minify(stats.at_pointer(pointer).value()), value) << pointer;
  }
}

TEST_F(CommandLine, AStoreKeepsItsOptions) {
  output_of("varve create plan --memory 64KiB --planar -1e3,0,1e3,50 --policy binomial:k=3");
  output_of(
      "varve ingest plan two.geojson && varve ingest plan two.geojson --memory 65536 "
      "--primary-policy min-latency");
  EXPECT_EQ(Database::open_read_only(scratch.path("plan")).options(),
            (Options{.memory = 65536,
                     .planar = Box{-1000, 0, 1000, 50},
                     .index = {.policy = "binomial:k=3"}}));
  expect_failure("varve ingest plan two.geojson --memory 1MiB", 1, "--memory 64KiB");
  expect_failure("varve ingest store two.geojson --planar 0,0,1,1", 1, "without --planar");
}

TEST_F(CommandLine, WrongUsageExitsWithTwo) {
  for (const auto& [line, words] : std::vector<std::pair<std::string, std::string>>{
           {"varve", "no command"},
           {"varve querry store", "'querry'"},
           {"varve query", "STORE"},
           {"varve ingest new", "FILE"},
           {"varve query store --box 1,2,3,4", "no flag --box"},
           {"varve query store extra", "'extra'"},
           {"varve query store --bbox", "--bbox"},
           {"varve query store --bbox 1,2,3", "four finite"},
           {"varve query store --bbox 1,2,3,4,5", "four finite"},
           {"varve query store --bbox nan,2,3,4", "four finite"},
           {"varve query store --bbox 0,2,1,1", "south above"},
           {"varve query store --limit -1", "--limit"},
           {"varve query store --limit 1 --limit 2", "--limit"},
           {"varve query store --ids --count", "together"},
           {"varve create new --memory lots", "--memory"},
           {"varve create new --memory 1KiB", "16KiB"},
           {"varve ingest new two.geojson --planar 1,1,0,0", "--planar"},
           {"varve create new --policy fast", "binomial"}}) {
    expect_failure(line, 2, words);
  }
  EXPECT_FALSE(std::filesystem::exists(scratch.path("new")));
}

TEST_F(CommandLine, AFailureExitsWithOneAndLeavesEverythingAsItWas) {
  const auto before = read_folder(scratch.path("store"));
  write_many();
  expect_failure("varve ingest store two.geojson absent.osm", 1, "absent.osm: No such file");
  expect_failure("varve ingest store .", 1, "directory");
  expect_failure("ulimit -f 64; varve ingest store many.geojson", 1, "File too large");
  expect_failure("varve create store", 1, "a store already");
  expect_failure("varve query store > /dev/full", 1, "standard output");
  EXPECT_EQ(read_folder(scratch.path("store")), before);

  expect_failure("varve query absent", 1, "absent is not a varve store");
  expect_failure("varve delete . 1", 1, "is not a varve store");
  expect_failure("varve ingest . two.geojson", 1, "is not empty");
  expect_failure("varve ingest two.geojson store", 1, "it is a file");
  expect_failure("varve ingest new absent.osm", 1, "absent.osm");
  expect_failure("mkdir empty; varve ingest empty absent.osm", 1, "absent.osm");
  EXPECT_EQ(output_of("ls -A . empty"), ".:\nempty\nmany.geojson\nstore\ntwo.geojson\n\nempty:\n");
}

TEST_F(CommandLine, ASecondWriterIsRefusedAndAReaderIsNot) {
  const Database writer = Database::open(scratch.path("store"));
  expect_failure("varve delete store park", 1, "another writer");
  EXPECT_EQ(output_of("varve query store --count"), "2\n");
}

TEST_F(CommandLine, WhatIsPrintedToClosedStreamsDoesNotLandInTheStore) {
  output_of("varve delete store absent park <&- >&- 2>&-");
  EXPECT_EQ(output_of("varve query store --ids"), "-1\n");
}

TEST_F(CommandLine, AClosedPipeEndsItQuietly) {
  write_many();
  output_of("varve ingest store many.geojson");
  const Outcome outcome = shell(scratch, "set -o pipefail; varve query store | head -c 1");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.err, "");
}

TEST_F(CommandLine, AnIngestThatIsStoppedChangesNothing) {
  write_many();
  // The pipe stays open, so the ingest cannot end before the signal comes.
  const std::string stop =
      "rm -f pipe; mkfifo pipe; varve ingest {} pipe --memory {} & exec 3>pipe; cat many.geojson "
      ">&3; kill -{} $!; exec 3>&-; wait $!";
  EXPECT_EQ(shell(scratch, fmt::format(fmt::runtime(stop), "store", "256MiB", "KILL")).status,
            128 + SIGKILL);
  EXPECT_EQ(output_of("varve query store --count"), "2\n");
  EXPECT_EQ(shell(scratch, fmt::format(fmt::runtime(stop), "new", "1MiB", "TERM")).status,
            128 + SIGTERM);
  EXPECT_FALSE(std::filesystem::exists(scratch.path("new")));
}

TEST_F(CommandLine, ShowsProgressOnATerminalOnly) {
  write_many();
  const std::string on_terminal =
      output_of("script -qec 'varve ingest store many.geojson' /dev/null");
  for (const char* const words : {"[#", "%", "/s", " left"}) EXPECT_TRUE(has(on_terminal, words));
  EXPECT_TRUE(shell(scratch, "varve ingest store many.geojson")
                  .err.starts_with("inserted 20,000 features"));
}

TEST_F(CommandLine, HelpHasAnExampleOfEachCommand) {
  EXPECT_EQ(output_of("varve --version"), fmt::format("varve {}\n", version()));
  const std::string overview = output_of("varve --help");
  for (const std::string command :
       {"create", "ingest", "query", "get", "delete", "stats", "configure", "index add",
        "index drop", "index list", "compact"}) {
    EXPECT_TRUE(has(overview, "\n  varve " + command + " city.varve"));
    EXPECT_TRUE(
        has(output_of("varve " + command + " --help"), "\n  varve " + command + " city.varve"));
  }
}

TEST_F(CommandLine, HelpOpensWithAPurposeAndAnExampleAndEndsWithNotes) {
  const std::string help = output_of("varve get --help");
  EXPECT_TRUE(help.starts_with(
      "Print features by id, one GeoJSON Feature a line.\n\nExample:\n  varve get city.varve"));
  EXPECT_TRUE(has(help, "\n\nUsage: varve get STORE ID...\n"));
  EXPECT_TRUE(help.ends_with("and the command fails.\n"));
}

}  // namespace
}  // namespace varve::test
