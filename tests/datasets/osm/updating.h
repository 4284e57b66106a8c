#pragma once

#include <fmt/core.h>

#include <filesystem>
#include <string>
#include <vector>

#include "tests/datasets/loading.h"

namespace varve::test {

/// A test with a store that is to take OSM change files.
class Updating : public Loading {
 protected:
  using Texts = std::vector<std::string>;

  IngestReport change(const std::string& sections, const ChangeOptions& options = {}) {
    return apply_changes(database, {write_change("change.osc", sections)}, options);
  }

  std::string write_change(const std::string& name, const std::string& sections) const {
    std::filesystem::create_directories(std::filesystem::path(scratch.path(name)).parent_path());
    return scratch.write(name, "<osmChange>" + sections + "</osmChange>");
  }

  void load_street() {
    load(
        R"(<osm><node id="1" version="3" lon="1" lat="1"/><node id="2" version="3" lon="2" lat="1"/>
      <way id="5" version="3"><nd ref="1"/><nd ref="2"/><tag k="highway" v="path"/></way></osm>)",
        {.updatable = true});
  }

  static std::string tagged_node(int id, int version = 1, double lon = 1, double lat = 1) {
    return fmt::format(R"(<node id="{}" version="{}" lon="{}" lat="{}"><tag k="a" v="b"/></node>)",
                       id, version, lon, lat);
  }

  /// The ids of all features, with spaces between them.
  std::string ids() const {
    std::string text;
    for (const Id& id : database.ids()) text += (text.empty() ? "" : " ") + id.to_string();
    return text;
  }

  OsmState state() const { return osm_state(database).value_or(OsmState()); }

  static Texts features_of_fresh(const std::string& path, const IngestOptions& options = {}) {
    const Scratch other;
    Database fresh = Database::create(other.path("store"));
    ingest(fresh, path, options);
    Texts lines;
    for (const Feature& feature : fresh.query()) lines.push_back(to_geojson(feature));
    return lines;
  }
};

}  // namespace varve::test
