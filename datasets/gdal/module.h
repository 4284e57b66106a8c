#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "datasets/gdal/layer_writer.h"
#include "varve/geometry.h"

// All that passes between this layer and the module that is linked with GDAL. The module does not
// link varve, so it may use only what is inline. Failures throw `Error`, without the file's name.

namespace varve::datasets::gdal {

/// From one system to WGS 84, x and longitude first. For one thread at a time.
class Projection {
 public:
  virtual ~Projection() = default;

  virtual bool takes_angles() const = 0;
  virtual void to_degrees(std::span<Point> points) = 0;
};

struct Value {
  enum class Kind : std::uint8_t {
    absent,
    text,
    json,  ///< Unchecked, if it is the content of a field.
  };

  Kind kind = Kind::absent;
  std::string text = {};
};

struct Record {
  Outline outline;
  std::vector<Value> values;  ///< One for each field.
  std::string fault;          ///< Why it could not be read whole.
  std::vector<std::string> warnings;
};

struct LayerRequest {
  std::string path;    ///< Absolute.
  std::string format;  ///< A driver's name or extension; empty or `gdal` for any.
  std::string layer;
  std::string encoding;
  std::string id_field;     ///< If the row numbers are a column of this name, they become a field.
  bool in_degrees = false;  ///< Whether to reproject from the system that the file names.
};

/// For one thread at a time.
class LayerReader {
 public:
  virtual ~LayerReader() = default;

  virtual std::vector<std::string> field_names() const = 0;

  /// Zero if counting would take a pass over the file.
  virtual std::uint64_t size() const = 0;

  /// The next records, of about so many bytes; none at the end.
  virtual std::vector<Record> read(std::size_t bytes) = 0;

  virtual std::vector<std::string> warnings() const = 0;
};

class Module {
 public:
  virtual ~Module() = default;

  /// `system` is a code, WKT or a PROJ string; never a file or a URL to be read.
  virtual std::unique_ptr<Projection> projection(const std::string& system) const = 0;

  /// Null if the file is in no format that it knows.
  virtual std::unique_ptr<LayerReader> open(const LayerRequest& request) const = 0;

  virtual std::unique_ptr<LayerWriter> create(const NewLayer& layer) const = 0;
};

}  // namespace varve::datasets::gdal

/// The one symbol that the module exports.
extern "C" [[gnu::visibility("default")]] const varve::datasets::gdal::Module* varve_gdal_module();
