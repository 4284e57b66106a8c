#pragma once

#include <cstdint>
#include <string>

#include "datasets/input/input_file.h"

namespace varve::datasets {

/// The format of a file, as detected from its first block.
enum class Content : std::uint8_t {
  osm_pbf,
  osm_xml,
  osm_json,
  geojson,
  json,  ///< Records, a server's error, or else GeoJSON.
  kml,
  gpx,
  topojson,
  esri_json,
  zip,
  gis,     ///< A container, or a kind of XML, that only GDAL may know.
  text,    ///< Perhaps CSV.
  binary,  ///< Anything else.
};

/// Detects the format without consuming input. Throws if the file is empty.
Content content_of(const InputFile& file, const std::string& encoding);

}  // namespace varve::datasets
