#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "tests/support/checks.h"
#include "tests/support/long_form.h"
#include "tests/support/scratch.h"
#include "varve/varve.h"

namespace varve::test {
namespace {

constexpr std::int64_t moved_by_each_batch = 5;

Point place_of(std::int64_t batch) { return {static_cast<double>(batch) / 1024, 1}; }

/// Batch n adds the feature n, and moves those with negative ids to it.
[[noreturn]] void write_until_killed(const std::string& folder, int reports) noexcept {
  Database database = Database::open(folder);
  for (auto n = static_cast<std::int64_t>(database.count({.ids = IdRange{0}}));; ++n) {
    WriteBatch batch;
    batch.put(n, place_of(n));
    for (std::int64_t id = -moved_by_each_batch; id < 0; ++id) batch.put(id, place_of(n));
    database.write(batch, Durability::logged);
    if (::write(reports, &n, sizeof n) != sizeof n) std::abort();
  }
}

/// Returns the last batch that the writer has reported.
std::int64_t kill_a_writer(const std::string& folder, int after_batches, int signal) {
  std::array<int, 2> ends{};
  EXPECT_EQ(::pipe(ends.data()), 0);
  const pid_t child = ::fork();
  if (child < 0) throw std::runtime_error("cannot fork");
  if (child == 0) {
    std::signal(SIGINT, SIG_DFL);  // A background job inherits it as ignored.
    ::close(ends[0]);
    write_until_killed(folder, ends[1]);
  }
  ::close(ends[1]);
  std::int64_t last = -1;
  while (::read(ends[0], &last, sizeof last) == sizeof last) {
    if (--after_batches != 0) continue;
    EXPECT_TRUE(fails(ErrorCode::locked, "another writer", [&] { Database::open(folder); }));
    ::kill(child, signal);
  }
  ::close(ends[0]);
  int status = 0;
  ::waitpid(child, &status, 0);
  EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == signal) << status;
  return last;
}

class Processes : public testing::Test {
 protected:
  /// The pipe stays open, so the command cannot end before the signal comes. `apply` reads all of a
  /// file before it writes, so it gets the file once before the pipe.
  int stop(std::string_view command, std::string_view file, int signal) const {
    const std::string_view first = command == "apply" ? file : "";
    return shell(scratch, fmt::format("set -m; rm -f pipe; mkfifo pipe; varve {} store {} pipe & "
                                      "exec 3>pipe; cat {} >&3; kill -{} $!; wait $!",
                                      command, first, file, signal))
        .status;
  }

  void expect_all_or_nothing(std::string_view command, std::string_view file) const {
    const std::string before = output_of(scratch, "varve query store");
    for (const int signal : {SIGINT, SIGKILL}) {
      EXPECT_EQ(stop(command, file, signal), 128 + signal);
      EXPECT_EQ(output_of(scratch, "varve query store"), before);
      EXPECT_EQ(check(folder), std::vector<std::string>());
    }
    const std::size_t with_leftovers = read_folder(folder).size();
    Database::open(folder).close();
    EXPECT_LT(read_folder(folder).size(), with_leftovers) << "it was killed before it wrote";
    output_of(scratch, fmt::format("varve {} store {} && varve check store", command, file));
    EXPECT_NE(output_of(scratch, "varve query store"), before);
  }

  /// Several times what a pipe and the reader's blocks hold.
  static std::string many_nodes(int version) {
    std::string text;
    for (int id = 1; id <= 6000; ++id) {
      text += fmt::format(
          R"(<node id="{}" version="{}" lon="{}" lat="{}"><tag k="a" v="{:900}"/></node>)", id,
          version, id % 170, version, id);
    }
    return text;
  }

  void make_store() const {
    output_of(scratch, fmt::format("varve ingest store '{}' --updatable --memory 1MiB",
                                   source_path("tests/cases/ways.osm").string()));
  }

  Scratch scratch;
  std::string folder = scratch.path("store");
};

TEST_F(Processes, AKilledWriterLeavesWholeBatchesWithEveryReportedOne) {
  Database::create(folder, {.memory = 4 * Options::min_memory}).close();
  for (int round = 0; round < (is_long_form() ? 100 : 12); ++round) {
    const std::int64_t reported =
        kill_a_writer(folder, 1 + round * 37 % 200, round % 2 == 0 ? SIGKILL : SIGINT);
    const Database store = Database::open_read_only(folder);
    const auto last = static_cast<std::int64_t>(store.count()) - moved_by_each_batch - 1;
    ASSERT_TRUE(last == reported || last == reported + 1) << last << " after " << reported;
    ASSERT_EQ(store.count({.ids = IdRange{0, last + 1}}), last + 1);
    const Point place = place_of(last);
    ASSERT_EQ(store.count(Box{place.x, place.y, place.x, place.y}), moved_by_each_batch + 1);
    ASSERT_EQ(check(folder), std::vector<std::string>());
  }
  EXPECT_GT(Database::open(folder).stats().primary.merges, 0);
}

TEST_F(Processes, AnIngestThatIsKilledOrInterruptedChangesNothing) {
  make_store();
  scratch.write("more.osm", "<osm>" + many_nodes(2) + "</osm>");
  expect_all_or_nothing("ingest", "more.osm");
}

TEST_F(Processes, AnIngestThatIsKilledWhileItCreatesAStoreLeavesNone) {
  scratch.write("more.osm", "<osm>" + many_nodes(2) + "</osm>");
  for (const char* const retry : {"ingest store more.osm", "create store"}) {
    EXPECT_EQ(stop("ingest --memory 1MiB", "more.osm", SIGKILL), 128 + SIGKILL);
    EXPECT_TRUE(is_refused(scratch, "varve stats store", 1, "not a varve store"));
    output_of(scratch,
              fmt::format("varve {} --memory 2MiB --planar 0,0,9,9 && varve check store", retry));
    EXPECT_EQ(Database::open(folder).options().memory, 2 << 20);
    std::filesystem::remove_all(folder);
  }
}

TEST_F(Processes, AnApplyThatIsKilledOrInterruptedChangesNothing) {
  make_store();
  scratch.write("more.osc", "<osmChange><modify>" + many_nodes(2) + "</modify></osmChange>");
  expect_all_or_nothing("apply", "more.osc");
}

TEST_F(Processes, AReadOnlyFolderIsReadAndNotWritten) {
  make_store();
  output_of(scratch, "varve delete store n10 && rm store/varve.lock");
  const std::string features = output_of(scratch, "varve query store");
  output_of(scratch, "chmod -R a-w store");
  // Root obeys permissions only once it has given up the right to override them.
  const std::string varve =
      ::geteuid() == 0 ? "setpriv --bounding-set -dac_override --inh-caps -dac_override varve"
                       : "varve";
  EXPECT_TRUE(is_refused(scratch, varve + " delete store w10", 1, "Permission denied"));
  EXPECT_EQ(output_of(scratch, varve + " query store"), features);
  output_of(scratch,
            fmt::format("{0} stats store && {0} check store && {0} backup store copy", varve));
  EXPECT_EQ(output_of(scratch, "chmod -R u+w store; varve query copy"), features);
}

TEST_F(Processes, NoCommandTakesOverAFolderOrRemovesAnothersFile) {
  make_store();
  scratch.write("point", R"({"type":"Point","coordinates":[1,2]})");
  for (const std::string name : {"notes.txt", ".hidden", "000002.varve-component"}) {
    output_of(scratch, "rm -rf mine; mkdir mine; echo text >mine/" + name);
    for (const char* const command : {"create mine", "ingest mine point", "backup store mine"}) {
      EXPECT_TRUE(is_refused(scratch, std::string("varve ") + command, 1, name));
      EXPECT_EQ(read_folder(scratch.path("mine")),
                (std::map<std::string, std::string>{{name, "text\n"}}));
    }
  }
  const std::string names = "notes.txt 7.varve-log 000002.varve-component.bak varve.manifest.old";
  output_of(scratch, "cd store; touch " + names);
  output_of(scratch, "varve ingest store point && varve compact store && varve repair store");
  Database::destroy(folder);
  EXPECT_EQ(read_folder(folder).size(), 4);
  output_of(scratch, "cd store; ls " + names);
}

}  // namespace
}  // namespace varve::test
