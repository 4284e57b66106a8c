#include "datasets/output/gis_formats.h"

#include <array>

namespace varve::datasets::output {
namespace {

using enum GisFormat::Geometries;

/// A dBASE or MapInfo table has at most 250 or so columns, of 254 bytes.
constexpr std::size_t narrow_table = 240;
constexpr std::size_t narrow_text = 254;

constexpr auto all_gis_formats = std::to_array<GisFormat>({
    {.name = "gpkg",
     .driver = "GPKG",
     .reserved_names = "fid geom",
     .companions = ".gpkg-wal .gpkg-shm .gpkg-journal",
     .limits = {.has_json = true}},
    // No spatial index: it would be built in memory, and would reorder the features.
    {.name = "fgb",
     .driver = "FlatGeobuf",
     .geometries = never_null,
     .layer_options = "SPATIAL_INDEX=NO"},
    {.name = "shp",
     .driver = "ESRI Shapefile",
     .geometries = one_kind,
     .max_properties = narrow_table,
     .max_width = narrow_text,
     .layer_options = "ENCODING=UTF-8",
     .companions = ".prj .qpj .qix .sbn .sbx .idm .ind .shp.xml .SHX .DBF .PRJ .CPG",
     .limits = {.reals = Limits::Reals::fifteen_decimals,
                .long_integers = Limits::LongIntegers::reals_in_gdal,
                .has_booleans = false,
                .trims_text = true}},
    {.name = "sqlite",
     .driver = "SQLite",
     .reserved_names = "ogc_fid geometry",
     .layer_options = "LAUNDER=NO",
     .companions = ".sqlite-wal .sqlite-shm .sqlite-journal"},
    {.name = "parquet", .driver = "Parquet", .reserved_names = "geometry geometry_bbox"},
    {.name = "gml",
     .driver = "GML",
     .reserved_names = "fid gml_id geometryproperty",
     .companions = ".gfs",
     .limits = {.rounds_coordinates = true,
                .reals = Limits::Reals::fifteen_digits,
                .trims_text = true}},
    {.name = "kml",
     .driver = "KML",
     .geometries = never_null,
     .needs_degrees = true,
     .limits = {.rounds_coordinates = true,
                .reals = Limits::Reals::fifteen_digits,
                .long_integers = Limits::LongIntegers::as_text,
                .has_booleans = false,
                .trims_text = true,
                .capitalizes_name = true}},
    {.name = "mif",
     .driver = "MapInfo File",
     .drops_z = true,
     .max_properties = narrow_table,
     .max_width = narrow_text,
     .limits = {.rounds_coordinates = true,
                .reals = Limits::Reals::fifteen_digits,
                .long_integers = Limits::LongIntegers::as_text,
                .has_booleans = false,
                .escapes_line_breaks = true,
                .needs_ascii_names = true}},
});

}  // namespace

std::span<const GisFormat> gis_formats() { return all_gis_formats; }

}  // namespace varve::datasets::output
