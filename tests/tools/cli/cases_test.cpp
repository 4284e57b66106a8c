#include <fmt/core.h>

#include <set>
#include <span>
#include <sstream>

#include "tests/support/checks.h"
#include "tests/support/scratch.h"

namespace varve::test {
namespace {

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> fields;
  std::istringstream stream(text);
  for (std::string field; std::getline(stream, field, separator);) fields.push_back(field);
  return fields;
}

std::multiset<std::string> set_of(const std::vector<std::string>& words) {
  return {words.begin(), words.end()};
}

/// A row is a file, the flags of its ingest and of a query, and the ids to expect or an error's
/// word.
TEST(Cases, EveryRowHolds) {
  const std::vector<std::string> rows =
      split(read_file(source_path("tests/cases/cases.tsv")), '\n');
  ASSERT_GT(rows.size(), 20);
  for (const std::string& row : std::span(rows).subspan(1)) {
    SCOPED_TRACE(row);
    std::vector<std::string> fields = split(row, '\t');
    fields.resize(4);
    const Scratch scratch;
    const std::vector<std::string> files = split(fields[0], '+');
    const auto path = [&](std::size_t i) {
      return source_path("tests/cases/" + files.at(i)).string();
    };
    Outcome ingest = shell(scratch, fmt::format("varve ingest store '{}' {}", path(0), fields[1]));
    const bool applies = files.size() > 1;
    const auto before = applies ? read_folder(scratch.path("store")) : decltype(read_folder(""))();
    if (applies) ingest = shell(scratch, fmt::format("varve apply store '{}'", path(1)));
    if (VARVE_WITH_GDAL == 0 && has(ingest.err, "that takes GDAL")) continue;
    const std::vector<std::string> answer = split(fields[3], ' ');
    if (fields[3].starts_with("error ")) {
      EXPECT_EQ(ingest.status, 1);
      EXPECT_TRUE(has(ingest.err, answer.at(1)));
      EXPECT_TRUE(applies ? read_folder(scratch.path("store")) == before
                          : !std::filesystem::exists(scratch.path("store")));
      continue;
    }
    const Outcome query = shell(scratch, "varve query store --ids " + fields[2]);
    EXPECT_EQ(query.status, 0) << ingest.err << query.err;
    EXPECT_EQ(set_of(split(query.out, '\n')), set_of(answer));
  }
}

}  // namespace
}  // namespace varve::test
