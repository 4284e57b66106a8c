#pragma once

#include <cstdint>
#include <string>

#include "datasets/input/input_file.h"

namespace varve::datasets {

/// What the start of a file shows it to be.
enum class Content : std::uint8_t {
  osm_pbf,
  osm_xml,
  osm_json,
  geojson,
  gis,     ///< A container, or a kind of XML or JSON, that only GDAL may know.
  text,    ///< Perhaps a table.
  binary,  ///< Anything else.
};

/// Uses nothing of the file up. An empty one throws.
Content content_of(const InputFile& file, const std::string& encoding);

}  // namespace varve::datasets
