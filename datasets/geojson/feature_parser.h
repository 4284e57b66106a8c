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
    Place place;         ///< With no feature for a collection, whose features have been taken out.
    std::string system;  ///< That of its collection.
  };

  std::string file;
  std::string bytes;
  std::vector<Piece> pieces;
  bool are_lines = false;  ///< Then a piece may be more or less than one value.
};

/// Makes a feature of each GeoJSON feature or geometry. An error names the file, line and feature.
FeatureBatch parse_features(FeatureTexts texts, const ReadOptions& options);

}  // namespace varve::datasets
