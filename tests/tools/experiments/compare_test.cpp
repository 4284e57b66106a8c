#include <fmt/core.h>
#include <simdjson.h>

#include <csignal>

#include "tests/support/browser.h"
#include "tests/tools/experiments/experiments_fixture.h"

namespace varve::test {
namespace {

using simdjson::dom::element;

TEST_F(Experiments, CompareSizesTheBufferAndShowsWhatLevelsCost) {
  const element json = json_of(
      "compare --synthetic clustered --records 15000 --rounds 3 --queries 30 --policy tiered "
      "--policy leveled");
  for (const element result : json["results"]) {
    EXPECT_NEAR(number(result, "/flushes"), 315, 15);
    EXPECT_GT(number(result, "/writes_per_second"), 0);
    EXPECT_GT(number(result, "/bytes"), 15000 * 100);
    double sigma = 3;
    for (const element query : result["queries"]) {
      EXPECT_EQ(number(query, "/sigma"), sigma++);
      EXPECT_GE(query["hits"].get_uint64().value(), 90);
      for (const char* const key : {"/mean_us", "/p99_us", "/read_amplification", "/nodes"})
        EXPECT_GT(number(query, key), 0) << key;
    }
    EXPECT_EQ(sigma, 6);
  }
  EXPECT_NEAR(number(json, "/results/0/write_amplification"), 4.7, 0.3);
  EXPECT_GT(number(json, "/results/1/write_amplification"), 10);
  EXPECT_EQ(json["warnings"].get_array().size(), 0);
  EXPECT_EQ(words(json, "/recommendations/2/use"), "small-window");
  output_of(scratch, "varve create store " + words(json, "/recommendations/0/flags"));
}

TEST_F(Experiments, CompareRunsTheSixteenOfTheThesisOrACrossProduct) {
  std::string sixteen;
  for (const char* const policy : {"binomial:k=4", "binomial:k=10", "tiered:b=4", "tiered:b=10",
                                   "concurrent:k=30,c=3,d=10,lambda=1.2"}) {
    sixteen += fmt::format("{0} hilbert none\n{0} simple none\n", policy);
  }
  for (const char* const comparator : {"hilbert", "simple"}) {
    for (const char* const partitioner : {"size", "str", "rstar-grove"})
      sixteen +=
          fmt::format("leveled:b0=2,b=10,pick=least-overlap {} {}\n", comparator, partitioner);
  }
  EXPECT_EQ(members(json_of("compare town.json"), {"policy", "comparator", "partitioner"}),
            sixteen);

  const std::string product =
      "compare town.json --features --partitioner str --partitioner size --partitioner size "
      "--maintenance lazy --structure rtree --structure btree";
  EXPECT_EQ(members(json_of(product), {"partitioner", "maintenance", "structure"}),
            "str lazy rtree\nsize lazy rtree\nsize lazy btree\n");
  EXPECT_TRUE(has(run("varve " + product).err, "warning: str lazy btree is left out"));
}

TEST_F(Experiments, CompareWarnsOfASmallExtentAndOfFewFlushes) {
  const Outcome absolute =
      run("varve compare town.json --policy tiered --policy none --sigma 3,4,5");
  for (const char* const warning :
       {"covers most of the data (100%); --relative", "0 flushes instead"})
    EXPECT_TRUE(has(absolute.err, warning));
  for (const char* const part :
       {"\n1  tiered  ", "m × 200 m", "write-heavy   --policy", "large-window"})
    EXPECT_TRUE(has(absolute.out, part));
  EXPECT_FALSE(has(run("varve compare town.json --policy none --relative").err, "covers"));
  EXPECT_LT(number(json_of("compare town.json --policy none"), "/results/0/queries/0/mean_hits"),
            number(json_of("compare town.json --policy none --sigma 3"),
                   "/results/0/queries/0/mean_hits") /
                2);
}

TEST_F(Experiments, CompareTakesEveryNodeOfAnOsmFileAndPlanarData) {
  scratch.write("road.osm", R"(<osm version="0.6"><node id="1" lat="1" lon="1"/>
      <node id="2" lat="2" lon="2"/><node id="3" lat="3" lon="2"/><way id="1"><nd ref="1"/>
      <nd ref="2"/><tag k="highway" v="path"/></way></osm>)");
  EXPECT_EQ(number(json_of("compare road.osm --policy none"), "/records"), 3);
  EXPECT_EQ(number(json_of("compare road.osm --policy none --features"), "/records"), 1);

  scratch.write("metres.json", R"({"type":"Point","coordinates":[5000,0]}
                                  {"type":"Point","coordinates":[5400,0]})");
  const element json =
      json_of("compare metres.json --planar 0,0,10000,10000 --rounds 1 --sigma 2,1");
  EXPECT_EQ(number(json, "/results/0/queries/0/mean_hits"), 2);
  EXPECT_EQ(number(json, "/results/0/queries/1/mean_hits"), 1);
}

TEST_F(Experiments, CompareReadsAFileAsIngestWould) {
  scratch.write("stops.txt", "a|b\n1000|2000\nnone|1\n3000|4000\n");
  const std::string line =
      "compare stops.txt --policy none --x-column a --y-column b --separator '|' --skip-invalid "
      "--crs ";
  EXPECT_EQ(number(json_of(line + "EPSG:3857"), "/records"), 2);
  EXPECT_FALSE(has(run("varve " + line + "EPSG:3857").err, "--all-nodes"));
  EXPECT_TRUE(is_refused(scratch, "varve " + line + "EPSG:0", 2, "EPSG:0"));
}

TEST_F(Experiments, ASeedSettlesTheHitsAndCsvHasThemToo) {
  const auto hits = [&](int seed) {
    return run(fmt::format("varve compare --synthetic clustered --records 500 --sigma 2 --policy "
                           "none --seed {} --csv | cut -d, -f3,15,16",
                           seed))
        .out;
  };
  EXPECT_TRUE(hits(1).starts_with("policy,sigma_2,hits_2\nnone,2,"));
  EXPECT_EQ(hits(1), hits(1));
  EXPECT_NE(hits(1), hits(2));
}

TEST_F(Experiments, BenchRunsEachWorkload) {
  for (const std::string workload :
       {"load", "ycsb-a", "ycsb-b", "ycsb-c", "ycsb-d", "ycsb-e", "ycsb-f"}) {
    const element json = json_of("bench " + workload +
                                 " --records 600 --memory 64KiB --primary-policy none "
                                 "--primary-policy constant:k=1");
    EXPECT_EQ(members(json, {"workload", "primary_policy"}),
              fmt::format("{0} none\n{0} constant:k=1\n", workload));
    EXPECT_EQ(number(json, "/results/0/write_amplification"), 1);
    EXPECT_GT(number(json, "/results/1/write_amplification"), 3);
    EXPECT_GT(number(json, "/results/0/read_amplification"), 2);
    EXPECT_NEAR(number(json, "/results/1/space_amplification"), 1.1, 0.1);
    EXPECT_EQ(number(json, "/results/0/space_amplification") > 1.25,
              workload == "ycsb-a" || workload == "ycsb-f");
    EXPECT_GT(number(json, "/results/0/operations_per_second"), 0);
    EXPECT_GE(number(json, "/results/0/p99_us"), number(json, "/results/0/p50_us"));
    EXPECT_TRUE(number(json, "/results/1/stall_seconds") == 0 || workload != "ycsb-c");
  }
}

TEST_F(Experiments, BenchShowsThatLevelsMoveSequentialIdsWithoutRewritingThem) {
  const std::string load = "bench load --records 3000 --primary-policy leveled";
  const element json = json_of(load + " --order sequential");
  EXPECT_EQ(number(json, "/results/0/write_amplification"), 1);
  EXPECT_GE(number(json, "/flushes"), 300);
  EXPECT_GT(number(json_of(load + " --memory 256KiB --sync"), "/results/0/write_amplification"), 3);
}

TEST_F(Experiments, BenchComparesSchedulersAndCountsBlocks) {
  const element phases = json_of(
      "bench two-phase --records 300 --load 80,95 --scheduler gear --scheduler single "
      "--maintenance lazy --report page.html");
  EXPECT_EQ(members(phases, {"scheduler", "maintenance"}),
            "gear lazy\ngear lazy\nsingle lazy\nsingle lazy\n");
  EXPECT_EQ(number(phases, "/results/1/load_percent"), 95);
  EXPECT_GT(number(phases, "/results/1/p99_ms"), 0);
  EXPECT_EQ(run("grep -o '<svg' page.html | wc -l").out, "12\n");
  for (const std::string workload : {"uniform", "normal", "tpc"}) {
    const element json = json_of("bench " + workload + " --records 500 --primary-policy full");
    EXPECT_EQ(words(json, "/workload"), workload);
    EXPECT_GT(number(json, "/results/0/blocks_per_mb"), 244);
  }
}

TEST_F(Experiments, AnInterruptionRemovesTheStoresAndKeepsAnOldReport) {
  scratch.write("old.html", "old");
  for (const char* const command : {"compare --synthetic uniform", "bench load"}) {
    const Outcome outcome = run(
        fmt::format("varve {} --report old.html & while kill -0 $! && ! ls tmp/*/*component; do "
                    "sleep 0.01; done; kill -INT $!; wait $!",
                    command));
    EXPECT_EQ(outcome.status, 128 + SIGINT);
    EXPECT_EQ(run("ls -A . tmp; cat old.html").out, ".:\nold.html\ntmp\ntown.json\n\ntmp:\nold");
  }
}

TEST_F(Experiments, ATerminalGetsProgressAndATableThatFits) {
  const std::string shown =
      run("script -qec 'stty cols 80; varve compare town.json' /dev/null").out;
  EXPECT_TRUE(has(shown, " s left  binomial:k=4 hilbert"));
  EXPECT_NE(shown.find("configuration  "), shown.rfind("configuration  "));
}

TEST_F(Experiments, WhatMakesNoSenseIsRefused) {
  for (const auto& [line, cause] :
       {std::pair("compare", "either FILE or --synthetic"),
        {"compare town.json --synthetic uniform", "either FILE"},
        {"compare town.json town.json", "one argument too many"},
        {"compare --synthetic lumpy", "uniform, clustered"},
        {"compare --synthetic uniform --features", "--features needs a FILE"},
        {"compare town.json --records 0", "--records takes a whole number from 1"},
        {"compare town.json --records 100000001", "to 100,000,000"},
        {"compare town.json --rounds 9999 --queries 9999", "more than 10,000,000 windows"},
        {"compare town.json --sigma 3,", "--sigma takes numbers from 0 to 12"},
        {"compare town.json --updates 1.5", "--updates takes a share"},
        {"compare town.json --reads 90", "--reads takes a share"},
        {"compare town.json --query-file town.json --sigma 3", "together"},
        {"compare town.json --query-file town.json --relative", "together"},
        {"compare - --query-file -", "cannot both be standard input"},
        {"compare --synthetic uniform --query-file town.json --report town.json",
         "would overwrite --query-file"},
        {"compare town.json --payload 1GiB", "at most 512KiB"},
        {"compare town.json --order sorted", "random, file"},
        {"compare town.json --policy tiered --policy best", "no such policy"},
        {"compare town.json --policy leveled --partitioner none", "needs a partitioner"},
        {"compare town.json --json --csv", "together"},
        {"compare town.json --report ./town.json", "would overwrite"},
        {"bench", "WORKLOAD is missing"},
        {"bench ycsb-g", "load, ycsb-a"},
        {"bench load --operations 5", "give --records"},
        {"bench load --load 95", "--load does not apply to load"},
        {"bench two-phase --load 0.95", "percentages"},
        {"bench uniform --sigma 0.1", "--sigma does not apply"},
        {"bench tpc --order hashed", "--order does not apply"},
        {"bench load --policy none --policy tiered", "given twice"}}) {
    EXPECT_TRUE(is_refused(scratch, fmt::format("varve {}", line), 2, cause));
  }
  scratch.write("empty.json", R"({"type":"Feature","geometry":null,"properties":{}})");
  for (const auto& [line, cause] :
       {std::pair("TMPDIR=tmp varve compare absent.pbf", "absent.pbf"),
        {"TMPDIR=tmp varve compare empty.json", "no feature with coordinates"},
        {"varve bench load --report absent/a.html", "cannot write absent/a.html"},
        {"varve bench load --report tmp", "cannot write tmp"},
        {"TMPDIR=absent varve compare town.json", "set TMPDIR"},
        {"ulimit -f 99; varve bench load --records 10000000 --payload 512KiB",
         "it needs about 9.5 TiB"}}) {
    EXPECT_TRUE(is_refused(scratch, line, 1, cause));
  }
}

TEST_F(Experiments, TheReportStandsAloneSortsAndKeepsAFileNameAsText) {
  if (!has_browser()) GTEST_SKIP() << "chromium is not installed";
  const std::string name = "<img src=x onerror=absent()>&amp;\".json";
  std::filesystem::copy(scratch.path("town.json"), scratch.path(name));
  const element advice = json_of("compare '" + name + "' --payload 8KiB --report page.html")
                             .at_pointer("/recommendations/3");
  EXPECT_TRUE(has(words(advice, "/command"), "varve ingest my.varve '" + name + "' --policy"));
  const std::string page = read_file(scratch.path("page.html"));
  for (const char* const reference :
       {"http:", "https:", "url(", "@import", "href", " nan", "-nan", "Minf"})
    EXPECT_FALSE(page.find(reference) != std::string::npos) << reference;

  EXPECT_EQ(
      run_in_browser(page, R"(
      const all = query => [...document.querySelectorAll(query)];
      const click = text => all('th button').find(button => button.textContent === text).click();
      const column = i => all('tbody tr').map(row => row.cells[i].textContent);
      const lines = [document.querySelector('h1').textContent, all('[src]').length];
      lines.push(document.querySelector('h1 + section code').textContent);
      lines.push(all('.advice svg .ring').length, all('tr.advised').map(row => row.cells[0].textContent));
      lines.push(document.body.textContent.includes('σ'));
      click('configuration');
      lines.push(column(1)[0], column(1)[17]);
      click('writes/s');
      const rates = column(5).map(text => Number(text.replaceAll(',', '')));
      lines.push(rates.every((rate, i) => i === 0 || rates[i - 1] <= rate));
      click('#');
      click('#');
      lines.push(column(0).join());
      lines.push(all('section').map(section => section.querySelectorAll('svg[aria-label]').length));
      lines.push(all('svg').every(svg => svg.querySelector('text').getBBox().width > 0));
      lines.push(all('.best').length > 1, all('.box').length > 8);
      // As narrow as a phone, and scrolled to the table's last column.
      document.body.style.width = '360px';
      const frame = document.querySelector('.wide');
      frame.scrollLeft = frame.scrollWidth;
      const name = document.querySelector('tbody td:nth-child(2)').getBoundingClientRect();
      lines.push(frame.scrollLeft > 500, name.left - frame.getBoundingClientRect().left);
      return lines.join('\n');)"),
      fmt::format(
          "Index configurations on {}\n0\n{}\n2\n{}\nfalse\n"
          "binomial:k=4 hilbert\ntiered:b=10 simple\ntrue\n"
          "18,17,16,15,14,13,12,11,10,9,8,7,6,5,4,3,2,1\n1,0,0,2,8,3,7\ntrue\ntrue\ntrue\ntrue\n32",
          name, words(advice, "/command"), number(advice, "/number")));

  ASSERT_EQ(run("varve bench ycsb-c --records 1 --report page.html").status, 0);
  EXPECT_EQ(run_in_browser(read_file(scratch.path("page.html")),
                           "return document.querySelectorAll('svg').length"),
            "3");
}

}  // namespace
}  // namespace varve::test
