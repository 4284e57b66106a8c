#pragma once

#include <optional>
#include <string>

#include "datasets/documents/document_reader.h"
#include "datasets/text/json_view.h"

namespace varve::datasets {

/// Reads the geometries of one reply of ArcGIS's REST API.
class EsriGeometryReader {
 public:
  /// Takes the members of the reply that apply to all its features. Throws an error without a place
  /// if they make no sense.
  explicit EsriGeometryReader(JsonView reply);

  /// Sets the feature's outline and system. Throws an error without a place if it is malformed.
  void read(JsonView geometry, DocumentFeature& feature) const;

  /// How the numbers of a position are to be understood.
  struct Axes {
    bool has_z = false;
    bool has_m = false;

    /// Set if coordinates count the cells of a grid, and those of a path the steps between them.
    bool is_quantized = false;
    Point scale = {1, 1};
    Point origin = {};
  };

 private:
  Axes axes_;
  std::string system_;
};

}  // namespace varve::datasets
