#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "datasets/gdal/column.h"
#include "varve/geometry.h"

// The writing half of the interface in module.h.

namespace varve::datasets::gdal {

struct NewLayer {
  std::string path;  ///< An absolute path. Unless `joins_file`, it does not exist yet.
  std::string driver;
  std::vector<std::string> options;
  GeometryType type = GeometryType::none;  ///< `none` allows any type.
  bool has_z = false;
  bool in_degrees = false;  ///< WGS 84 if true; otherwise the layer has no coordinate system.
  std::vector<output::Column> columns;

  /// The limit on the width of text columns; zero to declare no widths.
  std::size_t max_width = 0;

  std::string name = {};  ///< If this is empty, the layer is named after the file.
  std::string crs = {};   ///< Unless this is empty, it takes the place of `in_degrees`.
  bool joins_file = false;
};

/// Writes one layer. Only the thread that created the writer may use it.
class LayerWriter {
 public:
  virtual ~LayerWriter() = default;

  /// Writes one feature. `cells` has one cell for each column.
  virtual void write(const Outline& outline, std::span<const output::Cell> cells) = 0;

  /// Finishes the file, and gives the warnings.
  virtual std::vector<std::string> close() = 0;
};

}  // namespace varve::datasets::gdal
