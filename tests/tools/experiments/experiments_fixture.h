#pragma once

#include <fmt/core.h>
#include <simdjson.h>

#include "tests/support/checks.h"
#include "tests/support/scratch.h"

namespace varve::test {

/// Runs `varve compare` and `varve bench` in a folder that has a small town, `town.json`.
class Experiments : public testing::Test {
 protected:
  Experiments() {
    std::filesystem::create_directory(scratch.path("tmp"));
    std::filesystem::copy(source_path("docs/examples/made-up-town.geojson"),
                          scratch.path("town.json"));
  }

  /// No command may leave a store behind.
  void TearDown() override { EXPECT_TRUE(std::filesystem::is_empty(scratch.path("tmp"))); }

  Outcome run(const std::string& line) const {
    return shell(scratch, "export TMPDIR=tmp; " + line);
  }

  /// Valid until the next call.
  simdjson::dom::element json_of(const std::string& line) {
    return parser.parse(output_of(scratch, "TMPDIR=tmp varve " + line + " --json")).value();
  }

  static double number(simdjson::dom::element json, const std::string& pointer) {
    return json.at_pointer(pointer);
  }

  static std::string words(simdjson::dom::element json, const std::string& pointer) {
    return std::string(json.at_pointer(pointer).get_string().value());
  }

  /// Those of each result, in one line for each.
  static std::string members(simdjson::dom::element json, std::initializer_list<const char*> keys) {
    std::string text;
    for (const simdjson::dom::element result : json["results"]) {
      for (const char* const key : keys) text += words(result, fmt::format("/{}", key)) + ' ';
      text.back() = '\n';
    }
    return text;
  }

  Scratch scratch;
  simdjson::dom::parser parser;
};

}  // namespace varve::test
