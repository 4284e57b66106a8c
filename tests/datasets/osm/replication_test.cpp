#include <fmt/format.h>

#include "tests/datasets/osm/updating.h"
#include "tests/support/checks.h"
#include "tests/support/examples.h"

namespace varve::test {
namespace {

/// The file with the number N adds the node N, and is of the minute N - 100.
class Replicating : public Updating {
 protected:
  static std::string time_of(int minute) {
    return fmt::format("2024-05-01T12:{:02}:00Z", minute + 10);
  }

  static std::string extract_at(int sequence, int node) {
    return fmt::format(R"(<osm osmosis_replication_sequence_number="{}" timestamp="{}">{}</osm>)",
                       sequence, time_of(0), tagged_node(node));
  }

  Replicating() { load(extract_at(100, 100), {.updatable = true}); }

  std::string add_file(const std::string& name, int node) const {
    return write_change(name + ".osc", "<create>" + tagged_node(node) + "</create>");
  }

  std::string publish(const std::string& server, int sequence, int minute, int node) const {
    const std::string name = fmt::format("{}/{:03}/{:03}/{:03}", server, sequence / 1'000'000,
                                         sequence / 1000 % 1000, sequence % 1000);
    std::string path = add_file(name, node);
    scratch.write(name + ".state.txt", fmt::format("#now\nsequenceNumber={}\ntimestamp={}\n",
                                                   sequence, time_of(minute)));
    return path;
  }

  std::string publish(int sequence) const {
    return publish("mirror", sequence, sequence - 100, sequence);
  }

  IngestReport catch_up(const std::string& server = "mirror", const ChangeOptions& options = {}) {
    return apply_changes(database, {scratch.path(server)}, options);
  }
};

TEST_F(Replicating, TheSequenceNumberNeverPassesAGap) {
  const IngestReport report = apply_changes(database, {publish(101), publish(103), publish(104)});
  EXPECT_TRUE(
      has(report.warnings.at(0), "103.osc: its sequence number is 103, and the store was at 101"));
  EXPECT_EQ(report.warnings.size(), 2);
  EXPECT_EQ(state().sequence, 101);
  EXPECT_EQ(state().timestamp, time_of(1));
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "`strict`", [&] {
    apply_changes(database, {publish(102), publish(105)}, {.strict = true});
  }));
  EXPECT_EQ(ids(), "n100 n101 n103 n104");
  EXPECT_EQ(catch_up("mirror", {.strict = true}).warnings, Texts());
  EXPECT_EQ(ids(), "n100 n101 n102 n103 n104 n105");
  EXPECT_EQ(state().sequence, 105);
}

TEST_F(Replicating, AFileAfterAGapCountsAgainOnceTheGapIsFilled) {
  publish(101);
  write_change("mirror/000/000/101.osc", R"(<delete><node id="100" version="1"/></delete>)");
  apply_changes(database, {publish("mirror", 102, 2, 100)});
  catch_up();
  EXPECT_EQ(ids(), "n100");
}

TEST_F(Replicating, AFolderGivesWhatIsNewAndStopsAtAGap) {
  for (const int sequence : {99, 100, 101, 102, 104}) publish(sequence);
  scratch.write("mirror/000/000/099.osc", "no longer read");
  scratch.write("mirror/000/000/.105.osc", "half a download");
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "is 104, and the store was at 102",
                    [&] { catch_up("mirror", {.strict = true}); }));
  EXPECT_TRUE(has(catch_up().warnings.at(0), "is 104, and the store was at 102"));
  EXPECT_EQ(ids(), "n100 n101 n102");
  add_file("mirror/000/000/103", 103);  // Its path gives its number.
  EXPECT_EQ(catch_up().inserted, 2);
  const IngestReport nothing = catch_up("mirror", {.strict = true});
  EXPECT_TRUE(nothing.inserted == 0 && nothing.skipped.empty() && nothing.warnings.empty());
  EXPECT_EQ(state().sequence, 104);
  EXPECT_EQ(state().timestamp, time_of(4));
}

TEST_F(Replicating, AFileThatTheExtractHadChangesNothing) {
  EXPECT_EQ(apply_changes(database, {publish(99)}).skipped.at("not-newer"), 1);
  EXPECT_EQ(ids(), "n100");
}

TEST_F(Replicating, AStoreMovesToAnotherServerWhoseFilesOverlapIt) {
  publish("late", 6'000'005, 5, 5);
  EXPECT_TRUE(has(catch_up("late").warnings.at(0), "the store was at 100"));
  for (const int minute : {-2, -1, 1, 2})
    publish("planet", 6'000'000 + minute + (minute < 0 ? 1 : 0), minute, 50 + minute);
  EXPECT_EQ(catch_up("planet", {.strict = true}).inserted, 3);
  EXPECT_EQ(state().sequence, 6'000'002);
  publish("daily", 7, 1, 7);
  publish("daily", 8, 9, 8);
  catch_up("daily", {.strict = true});
  EXPECT_EQ(state().sequence, 8);
  EXPECT_TRUE(database.get("n8"));
}

TEST_F(Replicating, EachExtractFollowsItsOwnFolder) {
  for (const int first : {100, 103, 4000}) {
    start_again();
    std::filesystem::remove_all(scratch.path("west"));
    std::filesystem::remove_all(scratch.path("east"));
    ingest(database,
           {scratch.write("w", extract_at(100, 1)), scratch.write("e", extract_at(first, 2))},
           {.updatable = true});
    for (int minute = -4; minute <= 5; ++minute) {
      publish("west", 100 + minute, minute, 200 + minute);
      publish("east", first + minute, minute, 300 + minute);
    }
    EXPECT_EQ(catch_up("west", {.strict = true}).inserted, 5) << first;
    EXPECT_EQ(catch_up("west", {.strict = true}).inserted, 0) << first;
    EXPECT_EQ(state().timestamp, time_of(0)) << first;
    EXPECT_EQ(catch_up("east", {.strict = true}).inserted, 5) << first;
    EXPECT_EQ(state().timestamp, time_of(5)) << first;
  }
}

TEST_F(Replicating, FilesWithoutNumbersGoByTheirNames) {
  std::filesystem::create_directory(scratch.path("pyosmium"));
  EXPECT_EQ(catch_up("pyosmium").inserted, 0);
  scratch.write("pyosmium/notes.txt", "");
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "holds no .osc", [&] { catch_up("pyosmium"); }));

  add_file("pyosmium/day-9", 9);
  write_change("pyosmium/day-10.osc", R"(<delete><node id="9" version="1"/></delete>)");
  add_file("pyosmium/day-11", 11);
  scratch.write("pyosmium/sequence.state", "130");
  catch_up("pyosmium");
  EXPECT_EQ(ids(), "n11 n100");
  EXPECT_EQ(state().sequence, 130);
  EXPECT_TRUE(catch_up("pyosmium").skipped.empty());

  for (const int sequence : {130, 131, 133}) add_file(fmt::format("plain/{}", sequence), sequence);
  EXPECT_TRUE(has(catch_up("plain").warnings.at(0), "is 133, and the store was at 131"));
  EXPECT_EQ(ids(), "n11 n100 n131");
}

TEST_F(Replicating, AFileIsKnownByItsTextAndItsStateWhereverItIs) {
  publish(101);
  const std::string leaving = R"(<delete><node id="100" version="1"/></delete>)";
  write_change("mirror/000/000/101.osc", leaving + std::string(20000, ' '));
  publish("mirror", 102, 2, 100);
  catch_up();
  std::filesystem::rename(scratch.path("mirror"), scratch.path("moved"));
  apply_changes(database, {scratch.path("moved/000/000/101.osc")});
  apply_changes(database,
                {scratch.write("alone.osc", read_file(scratch.path("moved/000/000/101.osc")))});
  EXPECT_EQ(ids(), "n100");
  write_change("moved/000/000/103.osc", leaving + std::string(20000, ' '));
  EXPECT_EQ(catch_up("moved").deleted, 1);
  apply_changes(database, {scratch.path("moved/000/000/102.osc")});
  EXPECT_EQ(ids(), "");
}

TEST_F(Replicating, OldFilesComeAgainOnlyAfterAnOlderExtractHasReplacedTheStore) {
  add_file("pyosmium/day", 7);
  scratch.write("pyosmium/sequence.state", "101");
  catch_up("pyosmium");
  load(extract_at(100, 100), {.replace = true});
  EXPECT_EQ(catch_up("pyosmium").inserted, 1);
  load(extract_at(150, 100), {.replace = true});
  EXPECT_EQ(catch_up("pyosmium").inserted, 0);
  EXPECT_EQ(state().sequence, 150);
}

TEST_F(Replicating, WhatMayHideAGapIsNotPassedInSilence) {
  const auto refuses = [&](const std::string& server, std::string_view words) {
    return fails(ErrorCode::invalid_input, words, [&] { catch_up(server, {.strict = true}); });
  };
  add_file("plain/102", 102);
  scratch.write("plain/state.txt", "sequenceNumber=102\ntimestamp=" + time_of(2));
  EXPECT_TRUE(refuses("plain", "is 102, and the store was at 100"));
  publish("daily", 50, 20, 50);
  EXPECT_TRUE(refuses("daily", "it is of another server"));
  std::filesystem::create_directory(scratch.path("packed"));
  scratch.write("packed/1.osc.xz",
                "\xfd"
                "7zXZ");
  EXPECT_TRUE(refuses("packed", "gzip or bzip2"));
  add_file("bare/000/000/007", 7);
  EXPECT_TRUE(has(catch_up("bare").warnings.at(0), "may be of another server"));
  EXPECT_TRUE(has(change("", {.strict = true}).warnings.at(0), "cannot see a gap"));
  EXPECT_EQ(ids(), "n100");
}

TEST_F(Replicating, ExtractsWithEqualNumbersKeepToTheirFolders) {
  start_again();
  ingest(database, {scratch.write("w", extract_at(100, 1)), scratch.write("e", extract_at(100, 2))},
         {.updatable = true});
  publish("all/east", 101, 1, 301);
  publish("all/west", 102, 2, 202);
  catch_up("all/east", {.strict = true});
  EXPECT_TRUE(has(catch_up("all/west").warnings.at(0), "is 102, and the store was at 100"));
  publish("all/west", 101, 1, 201);
  EXPECT_TRUE(
      fails(ErrorCode::invalid_input, "the same sequence number", [&] { catch_up("all"); }));
  catch_up("all/west", {.strict = true});
  EXPECT_EQ(state().sequence, 101);
  publish("all/east", 102, 2, 302);
  catch_up("all/east", {.strict = true});
  EXPECT_EQ(state().sequence, 102);
  EXPECT_TRUE(
      has(load(extract_at(102, 2)).warnings.at(0), "ingest all the extracts with `replace`"));
}

TEST_F(Replicating, TheNightlyJobOfTheDocsRuns) {
  scratch.write("job.sh", examples_of("docs/updates.md").at(0).commands);
  scratch.write("city.poly", "city\n1\n 0 0\n 2 0\n 2 2\n 0 2\nEND\nEND\n");
  scratch.write("city.osm", R"(<osm version="0.6">)" + tagged_node(100) + "</osm>");
  output_of(scratch,
            "mkdir replication && osmium cat city.osm -o city.osm.pbf "
            "--output-header=osmosis_replication_sequence_number=100");
  EXPECT_TRUE(has(output_of(scratch, ". ./job.sh"), "sequence 100"));
  publish("replication", 101, 1, 101);
  publish("replication", 102, 2, 102);
  write_change("replication/000/000/102.osc", "<create>" + tagged_node(102, 1, 50) + "</create>");
  EXPECT_TRUE(has(output_of(scratch, ". ./job.sh"), "sequence 102"));
  EXPECT_TRUE(has(read_file(scratch.path("summary.json")), R"("outside-region":1)"));
  EXPECT_TRUE(has(output_of(scratch, ". ./job.sh"), "sequence 102"));
  EXPECT_EQ(output_of(scratch, "cut -d, -f1,2 changed/*"), "{\"id\":\"n101\",\"before\":null\n");

  publish("replication", 104, 4, 104);
  EXPECT_TRUE(is_refused(scratch, ". ./job.sh", 1, "--strict refuses"));
  EXPECT_TRUE(has(output_of(scratch, "varve apply city.varve replication --json 2>/dev/null"),
                  R"("warnings":["replication/000/000/104.osc: its sequence number is 104)"));
}

}  // namespace
}  // namespace varve::test
