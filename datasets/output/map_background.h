#pragma once

#include <string>
#include <unordered_set>

#include "datasets/output/map_layers.h"
#include "datasets/output/selection.h"

namespace varve::datasets::output {

/// The most that a background adds to a page, apart from a few hundred bytes of names.
inline constexpr std::size_t max_background_bytes = 1'000'000;

struct BackgroundRequest {
  Box region;                      ///< On the globe it may pass ±180.
  std::unordered_set<Id> results;  ///< Stored features that the page draws anyway.
  std::unordered_set<Id> matches;  ///< Those of a join, which get layers of their own.
};

struct MapBackground {
  std::string json = "null";  ///< For map/map_background.js. It holds no id and no property.
  bool has_osm = false;
};

/// The lines and areas of the selection's store in a region, clipped and simplified. If they exceed
/// the budget, the least important are left out, and among equals the farthest from the middle.
///
/// The work is bounded whatever the size of the store. If the region has too many features to read,
/// only the large ones and the main roads are looked for.
MapBackground background_of(const Selection& selection, const OsmDetector& osm,
                            const BackgroundRequest& request);

}  // namespace varve::datasets::output
