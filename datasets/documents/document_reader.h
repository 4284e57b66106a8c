#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/input/input_file.h"
#include "datasets/pipeline/feature_source.h"

// KML, GPX, TopoJSON and Esri JSON, which GDAL's drivers misread. Each has a `DocumentReader`, and
// document_source.h chooses among their layers and feeds the pipeline. The XML readers walk a tree
// that forgets what they have used (xml_tree.h), and all write properties with property_list.h.

namespace varve::datasets {

struct DocumentFeature {
  Place place = {};
  std::string layer = {};
  Outline outline = {};
  std::string system = {};
  std::string properties = "{}";
  std::string fault = {};  ///< Why the feature could not be read; empty if it could.
  std::vector<std::string> warnings = {};
};

class DocumentReader {
 public:
  virtual ~DocumentReader() = default;

  /// The next features; none at the end of the file.
  virtual std::vector<DocumentFeature> read() = 0;

  virtual std::uint64_t bytes_read() const = 0;

  /// About the file as a whole. Valid at its end.
  virtual std::vector<std::string> warnings() const = 0;
};

struct DocumentFormat {
  enum class Layers : std::uint8_t {
    none,
    together,  ///< They are parts of one thing, and all are read unless some are named.
    apart,     ///< One must be named if there are several.
  };

  std::unique_ptr<DocumentReader> (*open)(InputFile file, const ReadOptions& options);
  Layers layers;
  std::span<const std::string_view> usual_layers = {};  ///< May be named even if they are empty.
};

extern const DocumentFormat kml_format;
extern const DocumentFormat gpx_format;
extern const DocumentFormat topojson_format;
extern const DocumentFormat esri_json_format;

}  // namespace varve::datasets
