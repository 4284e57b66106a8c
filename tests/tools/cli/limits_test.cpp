#include <fmt/core.h>
#include <sys/mman.h>

#include <set>

#include "tests/support/checks.h"
#include "tests/support/scratch.h"
#include "varve/varve.h"

namespace varve::test {
namespace {

class Limits : public testing::Test {
 protected:
  /// `input` is a line of shell that prints a file, perhaps without end. It may call `endless TEXT`
  /// and `times COUNT TEXT`.
  testing::AssertionResult refuses(std::string_view input, std::string_view words,
                                   std::string_view flags = "", unsigned memory_mib = 512) const {
    auto result = is_refused(scratch, ingest_of(input, flags, memory_mib), 1, words);
    if (result && std::filesystem::exists(scratch.path("store")))
      return testing::AssertionFailure() << "a store is left";
    return result;
  }

  void expect_taken(std::string_view input) const {
    output_of(scratch, ingest_of(input, "", 512) + " && rm -r store");
  }

  /// A buffer that passes 1 GiB has just been doubled.
  static constexpr unsigned room_for_a_feature = 4096;

  Scratch scratch;

 private:
  /// One core, since the stacks and heaps of threads count against the cap.
  static std::string ingest_of(std::string_view input, std::string_view flags,
                               unsigned memory_mib) {
    return fmt::format(R"(
      endless() {{ yes "$1" | tr -d '\n'; }}
      times() {{ yes "$2" | head -n "$1" | tr -d '\n'; }}
      {{ {}; }} 2>/dev/null | timeout -s KILL 120 taskset -c {} \
        prlimit --data={} --fsize={} varve ingest store - {})",
                       input, sched_getcpu(), std::uint64_t{memory_mib} << 20, 512 << 20, flags);
  }
};

TEST_F(Limits, OfAnId) {
  constexpr std::string_view row = "echo id,lon,lat; times {} x; echo ,1,2";
  expect_taken(fmt::format(row, 4096));
  EXPECT_TRUE(refuses(fmt::format(row, 4097), "the limit is 4096"));
}

TEST_F(Limits, OfNesting) {
  constexpr std::string_view properties =
      R"(printf '{{"type":"Feature","geometry":null,"properties":'
         times {0} '{{"a":'; printf 1; times {0} '}}'; echo '}}')";
  expect_taken(fmt::format(properties, 500));
  for (const int depth : {513, 1'000'000})
    EXPECT_TRUE(refuses(fmt::format(properties, depth), "512"));

  constexpr std::string_view collections =
      R"(times {0} '{{"type":"GeometryCollection","geometries":['; times {0} ']}}')";
  expect_taken(fmt::format(collections, 64));
  for (const int depth : {66, 200'000})
    EXPECT_TRUE(refuses(fmt::format(collections, depth), "nest"));

  EXPECT_TRUE(refuses("echo '<osm>'; endless '<a>'", "limit of 64 levels"));
}

TEST_F(Limits, OfAGeoJsonFeature) {
  constexpr std::string_view words =
      "standard input:1: a feature is longer than the limit of 1 GiB";
  EXPECT_TRUE(refuses(R"(printf '{"type":"Feature","id":"'; tr '\0' x </dev/zero)", words, "",
                      room_for_a_feature));
  EXPECT_TRUE(refuses(R"(printf '{"type":"Feature",'; yes "\"a\":\"$(times 50000 x)\",")", words,
                      "", room_for_a_feature));
}

TEST_F(Limits, OfACsvRow) {
  EXPECT_TRUE(refuses("echo lon,lat; printf 1,2; times 200000 ,", "limit of 100000 cells"));
  EXPECT_TRUE(is_refused(
      scratch,
      fmt::format("(echo lon,lat,a; yes 1,2,x | head -n 999) >a.csv; truncate -s 2G a.csv; "
                  "timeout -s KILL 120 prlimit --data={} varve ingest store a.csv",
                  std::uint64_t{room_for_a_feature} << 20),
      1, "a.csv:1001: a row is longer than the limit of 1 GiB"));
}

TEST_F(Limits, OfWhatAFileUnpacksTo) {
  for (const std::string_view packer : {"gzip", "bzip2"}) {
    output_of(scratch, fmt::format("head -c 4M /dev/zero | tr '\\0' ' ' | {} >spaces", packer));
    // The first is read as a stream. The second is copied to a temporary file.
    for (const std::string_view start : {R"({"type":"Feature",)", "lon,lat\n1,2"}) {
      EXPECT_TRUE(refuses(
          fmt::format("echo '{}' | {}; while cat $(times 64 'spaces '); do :; done", start, packer),
          fmt::format("the {} data unpacks to more than the limit of 200 times", packer)));
    }
  }
}

TEST_F(Limits, OfOsmXml) {
  EXPECT_TRUE(refuses(R"(printf '<osm><node id="'; endless 1111)", "limit of 16 MiB"));
  EXPECT_TRUE(refuses("printf '<osm><!--'; endless xxxx", "limit of 16 MiB"));
  EXPECT_TRUE(refuses(R"(echo '<osm><way id="1">'; yes '<nd ref="1"/>')", "limit of 5 million"));
  EXPECT_TRUE(
      refuses(R"(echo '<osm><way id="1">'; yes "<tag k='a' v='$(times 999 x)'/>")", "64 MiB"));
  EXPECT_TRUE(refuses(R"(echo '<?xml version="1.0"?><!DOCTYPE osm [<!ENTITY e0 "ha">'
                         for i in $(seq 12); do echo "<!ENTITY e$i '$(times 10 "&e$((i - 1));")'>"; done
                         echo ']><osm><node id="&e12;"/></osm>')",
                      "entities expand to more than the limit"));
}

TEST(WriteBatch, RefusesWhatWouldTakeItPastItsLimit) {
  // Pages that may not be read: the refusal must come before any work on them.
  void* const pages =
      ::mmap(nullptr, WriteBatch::max_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  ASSERT_NE(pages, MAP_FAILED);
  WriteBatch batch;
  batch.put(1, Point{}, fmt::format("{{{:100}}}", ""));
  EXPECT_TRUE(fails(ErrorCode::limit_exceeded, "1073741824", [&] {
    batch.put(2, Point{}, {static_cast<const char*>(pages), WriteBatch::max_bytes - 100});
  }));
  EXPECT_EQ(batch.size(), 1);
  ::munmap(pages, WriteBatch::max_bytes);
}

/// A thread's stack is as large as the limit on the main thread's, and counts against the cap.
TEST_F(Limits, OfMemoryAndThreadsAreNotBlamedOnTheFile) {
  if (!std::filesystem::exists(data_path("osm"))) GTEST_SKIP() << "no test data";
  std::set<std::string> causes;
  for (const char* const file :
       {"osm/liechtenstein.osm.pbf", "geojson/ne_50m_admin_0_countries.geojson"}) {
    for (std::uint64_t mib = 4; mib < 100; mib += 2) {
      const Outcome outcome =
          shell(scratch, fmt::format("rm -rf store; timeout -s KILL 60 prlimit --stack={} "
                                     "--data={} varve ingest store '{}' --skip-invalid",
                                     8 << 20, mib << 20, data_path(file).string()));
      EXPECT_FALSE(has(outcome.err, "invalid")) << outcome.err;
      if (outcome.status == 0) break;
      ASSERT_EQ(outcome.status, 1) << mib << outcome.err;
      const bool lacks_thread = has(outcome.err, "cannot start a thread");
      EXPECT_TRUE(lacks_thread || has(outcome.err, "out of memory")) << mib << outcome.err;
      causes.insert(lacks_thread ? "threads" : "memory");
    }
  }
  EXPECT_EQ(causes.size(), 2);
}

}  // namespace
}  // namespace varve::test
