#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// JSON values that were cut out of a GeoJSON file.
struct FeatureTexts {
  struct Piece {
    std::size_t offset = 0;
    std::size_t size = 0;
    Place place;  ///< `feature` is zero for a collection, whose features are separate pieces.
    std::string system;  ///< The coordinate system of the enclosing collection.
  };

  std::string file;
  std::string bytes;
  std::vector<Piece> pieces;
  bool are_lines = false;  ///< Cut at line ends, so a piece may not be exactly one JSON value.
};

/// Makes a feature of each GeoJSON feature or geometry. An error names the file, line and feature.
FeatureBatch parse_features(FeatureTexts texts, const ReadOptions& options);

}  // namespace varve::datasets
