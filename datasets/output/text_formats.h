#pragma once

#include "datasets/output/selection.h"

namespace varve::datasets::output {

/// A FeatureCollection, with one feature a line.
void write_geojson(Selection& selection, OutputFile& file);

/// One Feature a line, and nothing else.
void write_geojson_lines(Selection& selection, OutputFile& file);

/// The same with a record separator before each, as in RFC 8142.
void write_geojson_records(Selection& selection, OutputFile& file);

/// The id first, the geometry last as WKT, and the properties between.
void write_csv(Selection& selection, OutputFile& file);

/// A page with a map, which needs no other file.
void write_map_page(Selection& selection, OutputFile& file);

}  // namespace varve::datasets::output
