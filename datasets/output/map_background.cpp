#include "datasets/output/map_background.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <queue>
#include <tuple>
#include <utility>

#include "datasets/output/map_grid.h"
#include "spatial/geometry/degrees.h"

namespace varve::datasets::output {
namespace {

// Limits on work are counts and not times, so that one store always gives one page.
constexpr std::uint64_t max_features_read = 250'000;
constexpr std::uint64_t max_points_read = 20'000'000;

/// A crowded region is searched along this many lines each way, which every large feature meets.
constexpr int probe_lines = 48;
constexpr std::uint64_t max_features_on_a_probe = max_features_read / probe_lines / 2;

/// Of a crowded region that has no roads to ask for, this many features in the middle are read.
constexpr std::uint64_t features_in_the_middle = 30'000;

// In cells.
constexpr double usual_tolerance = 2;
constexpr double least_size_drawn = 8;

/// A feature is simplified further until it takes no more than this.
constexpr std::size_t max_shape_bytes = max_background_bytes / 8;

constexpr int rank_of_matches = -10;

/// The most important shapes so far that fit in the budget.
class ShapeBudget {
 public:
  struct Shape {
    int rank = 0;
    double distance = 0;
    std::string_view layer;
    std::string paths;
    bool is_osm = false;

    std::size_t bytes() const { return paths.size() + 3; }  // With two brackets and a comma.
    bool operator<(const Shape& other) const {
      return std::tie(rank, distance, paths) < std::tie(other.rank, other.distance, other.paths);
    }
  };

  /// False once a more important shape has had to go.
  bool may_take(const Shape& shape) const { return !best_dropped_ || shape < *best_dropped_; }

  void add(Shape shape) {
    bytes_ += shape.bytes();
    shapes_.push(std::move(shape));
    for (; bytes_ > max_background_bytes; shapes_.pop()) {
      bytes_ -= shapes_.top().bytes();
      best_dropped_ = shapes_.top();
    }
  }

  MapBackground finish(const Box& region, bool has_read_all) {
    if (shapes_.empty()) return {};
    MapBackground background;
    std::map<std::string_view, std::string> layers;
    for (; !shapes_.empty(); shapes_.pop()) {
      std::string& json = layers[shapes_.top().layer];
      json.append(json.empty() ? "[" : ",[").append(shapes_.top().paths) += ']';
      background.has_osm = background.has_osm || shapes_.top().is_osm;
    }
    background.json = fmt::format(R"({{"box":[{},{},{},{}],"cells":{},"isWhole":{},"layers":{{)",
                                  region.west, region.south, region.east, region.north,
                                  MapGrid::cells, has_read_all && !best_dropped_);
    for (const auto& [name, json] : layers)
      background.json += fmt::format("\n\"{}\":[{}],", name, json);
    background.json.back() = '}';
    background.json += '}';
    return background;
  }

 private:
  std::priority_queue<Shape> shapes_;  // The least important is on top.
  std::size_t bytes_ = 0;
  std::optional<Shape> best_dropped_;
};

class BackgroundSurvey {
 public:
  BackgroundSurvey(const Selection& selection, const OsmDetector& osm,
                   const BackgroundRequest& request)
      : selection_(selection),
        store_(selection.contents().store),
        osm_(osm),
        request_(request),
        grid_(request.region, selection.is_planar()) {}

  MapBackground run() {
    for (const Id& id : request_.matches) {
      if (const std::optional<Feature> match = store_.get(id)) add_match(*match);
    }
    const Query all{.window = window_of(request_.region), .limit = max_features_read};
    const bool is_crowded = store_.count(all) == max_features_read;
    if (!is_crowded) {
      read(all);
    } else if (osm_.is_osm_store() && has_tag_index()) {
      read_large_features();
      read_main_lines();
    } else {
      read_large_features();
      read({.near = middle(), .limit = features_in_the_middle});
    }
    return budget_.finish(request_.region, !is_crowded && points_read_ < max_points_read);
  }

 private:
  /// A box as a query takes it.
  Box window_of(const Box& box) const {
    if (selection_.is_planar()) return box;
    if (box.east - box.west >= spatial::turn) return {-180, box.south, 180, box.north};
    return {std::remainder(box.west, spatial::turn), box.south,
            std::remainder(box.east, spatial::turn), box.north};
  }

  Point middle() const {
    const double x = std::midpoint(request_.region.west, request_.region.east);
    const double y = std::midpoint(request_.region.south, request_.region.north);
    return {window_of({x, y, x, y}).west, y};
  }

  bool has_tag_index() const {
    return store_.explain({.limit = 0, .where = {{"highway"}}}, Answer::ids).plan != "scan";
  }

  void read_large_features() {
    const auto [west, south, east, north] = request_.region;
    for (int line = 0; line < probe_lines; ++line) {
      const double x = std::lerp(west, east, (line + 0.5) / probe_lines);
      const double y = std::lerp(south, north, (line + 0.5) / probe_lines);
      for (const Box& probe : {Box{x, south, x, north}, Box{west, y, east, y}}) {
        read({.window = window_of(probe),
              .predicate = Predicate::envelope,
              .limit = max_features_on_a_probe},
             MapGrid::cells / probe_lines);
      }
    }
  }

  /// Reads each class of line whole or not at all, since part of a class would be scattered bits.
  void read_main_lines() {
    std::uint64_t left = max_features_read;
    for (const Condition& condition : main_osm_lines()) {
      const Query query{.window = window_of(request_.region), .limit = left, .where = {condition}};
      const std::uint64_t count = store_.count(query);
      if (count == left && condition.key == "highway") return;  // Lesser roads would be adrift.
      if (count == left) continue;
      read(query);
      left -= count;
    }
  }

  void read(const Query& query, double least_size = 0) {
    for (const Feature& feature : store_.query(query)) {
      selection_.report_progress();
      if (points_read_ >= max_points_read) return;
      const std::optional<Box> bounds = feature.geometry().bounds();
      if (!bounds || grid_.size_of(*bounds) <= least_size) continue;
      if (seen_.insert(feature.id()).second) add_scenery(feature, *bounds);
    }
  }

  void add_scenery(const Feature& feature, const Box& bounds) {
    const std::span<const JsonMember> tags = members_.of(feature.properties());
    const bool is_osm = osm_.is_osm(feature.id(), tags);
    const bool is_drawn =
        request_.results.contains(feature.id()) || request_.matches.contains(feature.id());
    for (const GeometryKind kind : {GeometryKind::line, GeometryKind::polygon}) {
      std::optional<MapLayer> layer = is_osm ? osm_layer_of(tags, kind) : std::nullopt;
      // Other programs' exports of OSM may have columns of their own in place of tags.
      if (!layer && !(is_osm && osm_.is_osm_store())) layer = plain_layer_of(kind);
      // The page needs the whole coast to fill the sea.
      if (layer && (!is_drawn || layer->name == "coast"))
        add(feature.geometry(), bounds, *layer, is_osm);
    }
  }

  void add_match(const Feature& feature) {
    selection_.report_progress();
    const std::optional<Box> bounds = feature.geometry().bounds();
    if (!bounds || points_read_ >= max_points_read) return;
    const bool is_osm = osm_.is_osm(feature.id(), members_.of(feature.properties()));
    for (const MapLayer& layer :
         {MapLayer{"matchedPoint", GeometryKind::point, rank_of_matches},
          MapLayer{"matchedLine", GeometryKind::line, rank_of_matches},
          MapLayer{"matchedArea", GeometryKind::polygon, rank_of_matches}}) {
      add(feature.geometry(), *bounds, layer, is_osm);
    }
  }

  static bool may_hold(GeometryType type, GeometryKind kind) {
    // Simple Features numbers the three single types from 1, and then their multiples.
    return type == GeometryType::geometry_collection ||
           (static_cast<int>(type) - 1) % 3 == static_cast<int>(kind);
  }

  void add(const Geometry& geometry, const Box& bounds, const MapLayer& layer, bool is_osm) {
    if (!may_hold(geometry.type(), layer.kind)) return;
    ShapeBudget::Shape shape{layer.rank, grid_.distance_to(bounds), layer.name, "", is_osm};
    if (layer.ranks_by_size) {
      const double size = std::min(grid_.size_of(bounds), MapGrid::cells);
      if (size < least_size_drawn && layer.kind == GeometryKind::polygon) return;
      shape.rank += std::ilogb(MapGrid::cells / std::max(size, 1.0));
    }
    if (!budget_.may_take(shape)) return;

    outline_ = geometry.outline(std::move(outline_));
    double tolerance = usual_tolerance;
    do {
      if (tolerance > MapGrid::cells / 32) return;  // It is a crowd of parts, not a fine outline.
      shape.paths = grid_.paths_of(outline_, layer.kind, tolerance);
      points_read_ += outline_.points.size();
      tolerance *= 3;
    } while (shape.paths.size() > max_shape_bytes);
    if (!shape.paths.empty()) budget_.add(std::move(shape));
  }

  const Selection& selection_;
  const Snapshot& store_;
  const OsmDetector& osm_;
  const BackgroundRequest& request_;
  MapGrid grid_;
  ShapeBudget budget_;
  std::unordered_set<Id> seen_;
  std::uint64_t points_read_ = 0;
  JsonMembers members_;
  Outline outline_;
};

}  // namespace

MapBackground background_of(const Selection& selection, const OsmDetector& osm,
                            const BackgroundRequest& request) {
  const auto [west, south, east, north] = request.region;
  if (!std::isnormal(east - west) || !std::isnormal(north - south) || south > north) return {};
  return BackgroundSurvey(selection, osm, request).run();
}

}  // namespace varve::datasets::output
