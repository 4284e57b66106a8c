#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "tests/support/scratch.h"
#include "varve/datasets.h"

namespace varve::test {

/// A test with an empty store to load files into.
class Loading : public testing::Test {
 protected:
  IngestReport load(std::string_view bytes, const IngestOptions& options = {}) {
    return ingest(database, scratch.write("input", bytes), options);
  }

  /// Every feature, in the order of ids.
  std::vector<std::string> features() const {
    std::vector<std::string> lines;
    for (const Feature& feature : database.query()) lines.push_back(to_geojson(feature));
    return lines;
  }

  /// The same as id, WKT and properties.
  std::vector<std::string> summaries() const {
    std::vector<std::string> lines;
    for (const Feature& feature : database.query()) {
      lines.push_back(feature.id().to_string() + " " + feature.geometry().to_wkt() + " " +
                      std::string(feature.properties()));
    }
    return lines;
  }

  /// The same without the ids.
  std::vector<std::string> contents() const {
    std::vector<std::string> lines = summaries();
    for (std::string& line : lines) line.erase(0, line.find(' ') + 1);
    return lines;
  }

  void start_again(const Options& options = {}) {
    database.close();
    Database::destroy(folder);
    database = Database::create(folder, options);
  }

  Scratch scratch;
  std::string folder = scratch.path("store");
  Database database = Database::create(folder);
};

}  // namespace varve::test
