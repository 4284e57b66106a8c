#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "datasets/feature_source.h"

namespace varve::datasets {

/// JSON values that were cut out of a GeoJSON file.
struct FeatureTexts {
  struct Piece {
    std::size_t offset = 0;
    std::size_t size = 0;
    std::uint64_t line = 0;
    /// Counted from 1 in the file. Zero for a collection, whose features have been taken out.
    std::uint64_t feature = 0;
  };

  std::string file;
  std::string bytes;
  std::vector<Piece> pieces;
};

/// Makes a feature of each GeoJSON feature or geometry. An error names the file, line and feature.
Parcel parse_features(FeatureTexts texts, const ReadOptions& options);

}  // namespace varve::datasets
