// Runs the shell examples of the README, the tutorial and the guides, as they stand on their pages.

#include <fmt/format.h>

#include <sstream>

#include "tests/support/checks.h"
#include "tests/support/examples.h"

namespace varve::test {
namespace {

class Guides : public testing::Test {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(data_path("osm"))) GTEST_SKIP() << "no test data";
    provide("monaco.osm.pbf", "osm/monaco.osm.pbf");
    provide("andorra.osm.pbf", "osm/andorra-2016.osm.pbf");
    provide("changes.osc.gz", "osm/andorra-2016-to-2017.osc.gz");
  }

  void provide(std::string_view name, std::string_view data) const {
    std::filesystem::create_symlink(std::filesystem::absolute(data_path(data)), scratch.path(name));
  }

  std::string output(const std::string& line) const {
    return run_example(scratch, {.commands = line});
  }

  /// Returns how many examples the page has.
  std::size_t run_page(std::string_view page, std::string_view heading = {}) const {
    const std::vector<Example> examples = examples_of(page, heading);
    for (const Example& example : examples) run_example(scratch, example);
    return examples.size();
  }

  /// Runs the tutorial's steps, except the two downloads, whose files `SetUp` has provided.
  void run_tutorial() const {
    std::vector<Example> steps = examples_of("docs/tutorial.md");
    const auto downloads = [](const Example& step) {
      return step.commands.starts_with("curl ") || step.commands.starts_with("pyosmium-");
    };
    ASSERT_EQ(std::erase_if(steps, downloads), 2);
    for (const Example& step : steps) run_example(scratch, step);
  }

  /// The output that the tutorial shows for the first step that has these words.
  static std::string shown_for(std::string_view words) {
    for (const Example& step : examples_of("docs/tutorial.md")) {
      if (has(step.commands, words)) return step.output.value_or("");
    }
    return "";
  }

  /// Runs an awk program on the nodes that osmium finds with a tag, one a line in OPL: the id
  /// first, then the tags, and the two coordinates last.
  std::string by_osmium(std::string_view file, std::string_view tag, std::string_view awk) const {
    return output(
        fmt::format("osmium tags-filter {} n/{} -f opl | LC_ALL=C awk '{}'", file, tag, awk));
  }

  Scratch scratch;
};

TEST_F(Guides, TheTutorialGivesWhatItShowsAndWhatOsmiumFinds) {
  ASSERT_NO_FATAL_FAILURE(run_tutorial());
  EXPECT_TRUE(has(read_file(scratch.path("restaurants.html")), "amenity"));
  EXPECT_EQ(shown_for("ele > 2800"), by_osmium("andorra.osm.pbf", "natural=peak", R"(
      match($0, /[T,]ele=[0-9.]+[, ]/) && substr($0, RSTART + 5) + 0 > 2800 { ++peaks }
      END { print peaks })"));

  // Over a few kilometres a plane will do, in which a degree of longitude is 0.737 of a unit.
  const std::string nearest = by_osmium("andorra.osm.pbf", "amenity=pharmacy", R"(
      { square = ((substr($(NF - 1), 2) - 1.5995) * 0.737) ^ 2 + (substr($NF, 2) - 42.567) ^ 2 }
      NR == 1 || square < least { least = square; id = $1 }
      END { printf "\"%s\"", id })");
  const std::string joined = shown_for("--columns name");
  EXPECT_TRUE(has(joined.substr(joined.find("chalet")), nearest));

  output("osmium apply-changes andorra.osm.pbf changes.osc.gz -o later.osm.pbf");
  EXPECT_EQ(output("varve query andorra.varve --where amenity=pharmacy --type point --ids"),
            by_osmium("later.osm.pbf", "amenity=pharmacy", "{ print $1 }"));
  output("varve ingest later.varve later.osm.pbf");
  EXPECT_TRUE(output("varve query andorra.varve") == output("varve query later.varve"));
  EXPECT_TRUE(has(read_file(scratch.path("changed.jsonl")), R"("before":null)"));
}

TEST_F(Guides, TheReadmeRuns) {
  scratch.write("hotels.csv", "name,lon,lat\nCentre,1.5218,42.5075\nValley,1.5995,42.5670\n");
  EXPECT_EQ(run_page("README.md", "## From the shell"), 1);
}

TEST_F(Guides, QueriesJoinsAndFiltersGiveWhatTheyShow) {
  output("varve ingest monaco.varve monaco.osm.pbf");
  EXPECT_GE(run_page("docs/queries.md") + run_page("docs/joins.md") + run_page("docs/filters.md"),
            14);
}

TEST_F(Guides, TheMapOfThePictureIsWritten) {
  EXPECT_EQ(run_page("docs/map.md"), 1);
  EXPECT_TRUE(has(read_file(scratch.path("restaurants.html")), "Brasserie de Monaco"));
}

TEST_F(Guides, AStoreIsTunedAndBackedUp) {
  output("varve ingest city.varve monaco.osm.pbf");
  EXPECT_EQ(run_page("docs/tuning.md") + run_page("docs/durability.md"), 3);
  EXPECT_TRUE(has(output("varve index list backup.varve"), "cafes"));
}

TEST_F(Guides, ConfigurationsAreCompared) {
  output("varve ingest city.varve monaco.osm.pbf --where amenity");
  output("varve ingest districts.varve monaco.osm.pbf --where admin_level=10 --type polygon");
  output("varve query districts.varve -o districts.geojson");
  EXPECT_EQ(run_page("docs/measuring.md"), 2);
  EXPECT_TRUE(has(read_file(scratch.path("city.html")), "your queries"));
}

TEST_F(Guides, EachKindOfInputLoads) {
  provide("airports.csv", "other/airports.csv");
  provide("countries.geojson", "geojson/ne_110m_admin_0_countries.geojson");
  EXPECT_EQ(run_page("docs/input.md"), 1);
  EXPECT_EQ(output("varve query roads.varve --ids"),
            output("varve query city.varve --where highway --type line --ids"));
  EXPECT_TRUE(has(output("varve get world.varve JFK"), "Kennedy"));
  EXPECT_EQ(output("varve query world.varve --type polygon --count"), "177\n");
}

TEST_F(Guides, TheCommandLinePrintsTheMembersThatItsPageLists) {
  const std::string page = read_file(source_path("docs/command-line.md"));
  scratch.write("printed", run_example(scratch, examples_of("docs/command-line.md").at(0)));
  std::istringstream members(
      output(R"(grep -v '"Feature"' printed | grep -oE '"[a-z_]+":' | tr -d '":' | sort -u)"));
  int count = 0;
  for (std::string member; std::getline(members, member); ++count)
    EXPECT_TRUE(has(page, '`' + member + '`') || has(page, '"' + member + '"')) << member;
  EXPECT_GT(count, 25);
}

}  // namespace
}  // namespace varve::test
