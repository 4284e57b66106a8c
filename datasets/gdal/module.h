#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/gdal/layer_writer.h"
#include "varve/geometry.h"

// GDAL is optional and slow to load, so all code in `datasets/` that calls it is in module/, a
// shared library that loader.h opens on first use. This header and layer_writer.h are the whole
// interface: `Module` creates projections, layer readers and layer writers.
//
// The module does not link varve, so it may use only varve's inline code. Failures throw `Error`
// without the file's name, which the caller adds.

namespace varve::datasets::gdal {

/// Transforms between one coordinate system and WGS 84, with x or longitude first. Not thread-safe.
class Projection {
 public:
  virtual ~Projection() = default;

  virtual bool takes_angles() const = 0;
  virtual void to_degrees(std::span<Point> points) = 0;
  virtual void from_degrees(std::span<Point> points) = 0;
};

struct Value {
  enum class Kind : std::uint8_t {
    absent,
    text,
    json,  ///< Not validated if it came from a JSON field.
  };

  Kind kind = Kind::absent;
  std::string text = {};
};

struct Record {
  Outline outline = {};
  std::vector<Value> values = {};  ///< One for each field.
  std::string fault = {};          ///< Why the record could not be read; empty if it could.
  std::vector<std::string> warnings = {};

  /// Turns the outline into degrees; null if it is to stay as it is. Records share it.
  std::shared_ptr<Projection> projection = {};
};

struct LayerRequest {
  std::string path;    ///< Absolute.
  std::string format;  ///< A driver's name or extension; empty or `gdal` for any.
  std::string layer;
  std::string encoding;

  /// If the layer's FID column has this name, the FIDs are exposed as a field.
  std::string id_field;

  bool in_degrees = false;  ///< Whether records are to have a projection to WGS 84.
};

/// What a layer's format leaves to its reader.
struct LayerTraits {
  bool has_geometries = true;
  bool is_untyped = false;       ///< All fields are text, whatever they hold.
  bool has_loose_rings = false;  ///< Which rings are holes was guessed from the way that they run.
};

/// Reads one layer. Not thread-safe.
class LayerReader {
 public:
  virtual ~LayerReader() = default;

  virtual std::vector<std::string> field_names() const = 0;
  virtual LayerTraits traits() const = 0;

  /// The number of features, or zero if counting would take a pass over the file.
  virtual std::uint64_t size() const = 0;

  /// Returns the next records, about `bytes` in total, or none at the end of the layer.
  virtual std::vector<Record> read(std::size_t bytes) = 0;

  virtual std::vector<std::string> warnings() const = 0;
};

class Module {
 public:
  virtual ~Module() = default;

  /// `system` is a code, WKT or a PROJ string. It is never opened as a file name or a URL.
  virtual std::unique_ptr<Projection> projection(const std::string& system) const = 0;

  /// Returns null if no allowed driver recognizes the file.
  virtual std::unique_ptr<LayerReader> open(const LayerRequest& request) const = 0;

  /// The layers that have geometries and features; none if no allowed driver recognizes the file.
  virtual std::vector<std::string> layers(const LayerRequest& request) const = 0;

  /// The members of a zip file, but for those that macOS adds. Throws if there is none.
  virtual std::vector<std::string> members_of(const std::string& zip) const = 0;

  /// Gives the bytes of a member to `write`, a block at a time.
  virtual void unzip(const std::string& zip, const std::string& member,
                     const std::function<void(std::string_view)>& write) const = 0;

  virtual std::unique_ptr<LayerWriter> create(const NewLayer& layer) const = 0;
};

}  // namespace varve::datasets::gdal

/// The one symbol that the module exports.
extern "C" [[gnu::visibility("default")]] const varve::datasets::gdal::Module* varve_gdal_module();
