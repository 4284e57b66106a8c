#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "datasets/text/json_members.h"
#include "varve/snapshot.h"

// What a map makes of OpenStreetMap's tags, and how it knows that data is OpenStreetMap's.

namespace varve::datasets::output {

/// A style of the background. The names are those of map/map_background.js.
struct MapLayer {
  std::string_view name;
  GeometryKind kind = GeometryKind::line;

  /// The lowest ranks are the last to be left out.
  int rank = 0;

  /// Whether a feature's rank rises by one each time that its size halves. Roads are ranked by
  /// class alone, since leaving out the short ones would tear the network.
  bool ranks_by_size = false;
};

/// The layer for the lines or the polygons of an OSM object; nothing if a map leaves them out.
std::optional<MapLayer> osm_layer_of(std::span<const JsonMember> tags, GeometryKind kind);

/// The layer for the lines or the polygons of any other feature.
MapLayer plain_layer_of(GeometryKind kind);

/// Conditions that find the lines of OSM that a small-scale map shows, the most important first.
std::vector<Condition> main_osm_lines();

/// Tells OpenStreetMap's features from others. A store does not record where its features came
/// from, and an id such as `r1` may be anyone's, so the tags must agree.
class OsmDetector {
 public:
  /// Reads a few of the store's features with ids like OSM's.
  explicit OsmDetector(const Reader& store);

  bool is_osm_store() const { return is_osm_store_; }

  /// Whether the feature is an OSM object as `ingest` stores it, or as Overpass (`way/17`) or GDAL
  /// (the property `osm_id`) exports it.
  bool is_osm(const Id& id, std::span<const JsonMember> properties) const;

 private:
  bool is_osm_store_ = false;
};

}  // namespace varve::datasets::output
