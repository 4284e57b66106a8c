#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "datasets/gdal/column.h"
#include "varve/geometry.h"

// The part of module.h that is for writing.

namespace varve::datasets::gdal {

struct NewLayer {
  std::string path;  ///< Absolute, and free. The layer is named after it.
  std::string driver;
  std::vector<std::string> options;
  GeometryType type = GeometryType::none;  ///< `none` for any.
  bool has_z = false;
  bool in_degrees = false;  ///< If not, it names no system.
  std::vector<output::Column> columns;
  std::size_t max_width = 0;  ///< Zero if text columns are to have no width.
};

/// For the thread that made it.
class LayerWriter {
 public:
  virtual ~LayerWriter() = default;

  /// With a cell for each column.
  virtual void write(const Outline& outline, std::span<const output::Cell> cells) = 0;

  /// Finishes the file, and gives the warnings.
  virtual std::vector<std::string> close() = 0;
};

}  // namespace varve::datasets::gdal
