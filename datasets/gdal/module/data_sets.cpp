#include "datasets/gdal/module/data_sets.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>

#include "datasets/gdal/module/guard.h"
#include "datasets/gdal/module/zip_files.h"
#include "datasets/text/errors.h"

namespace varve::datasets::gdal {
namespace {

/// The allowed drivers, whose files contain their own data. Excluded are network services and
/// databases, drivers that open whatever a file refers to (VRT, GMLAS), and formats that varve
/// reads itself.
constexpr auto file_drivers = std::to_array<const char*>({"ESRI Shapefile",
                                                          "GPKG",
                                                          "FlatGeobuf",
                                                          "GML",
                                                          "MapInfo File",
                                                          "OpenFileGDB",
                                                          "SQLite",
                                                          "GeoRSS",
                                                          "DXF",
                                                          "DGN",
                                                          "CAD",
                                                          "S57",
                                                          "MVT",
                                                          "MBTiles",
                                                          "PMTiles",
                                                          "Parquet",
                                                          "Arrow",
                                                          "JML",
                                                          "MapML",
                                                          "OGR_GMT",
                                                          "AVCE00",
                                                          "AVCBin",
                                                          "Geoconcept",
                                                          "SXF",
                                                          "SOSI",
                                                          "EDIGEO",
                                                          "UK .NTF",
                                                          "OGR_SDTS",
                                                          "TIGER",
                                                          "Idrisi",
                                                          "WAsP",
                                                          "Selafin",
                                                          "VDV",
                                                          "XLSX",
                                                          "XLS",
                                                          "ODS"});

/// The extensions of the zip members to open. Other members are sidecar files, such as a .dbf.
constexpr auto main_extensions =
    std::to_array<const char*>({"shp", "gpkg", "fgb", "gml", "tab", "mif", "sqlite", "dxf", "dgn"});

/// A driver that conda-forge's libgdal-core leaves to another package.
struct Plugin {
  const char* driver;
  std::string_view signature;  ///< The first bytes of its files.
  std::string_view package;
};

constexpr auto plugins = std::to_array<Plugin>({
    {"Parquet", "PAR1", "libgdal-arrow-parquet"},
    {"Arrow", "ARROW1", "libgdal-arrow-parquet"},
    {"XLS", "\xd0\xcf\x11\xe0", "libgdal-xls"},
});

bool is_called(GDALDriver& driver, const std::string& format) {
  const char* const extensions = driver.GetMetadataItem(GDAL_DMD_EXTENSIONS);
  return EQUAL(driver.GetDescription(), format.c_str()) ||
         CPLStringList(CSLTokenizeString(extensions)).FindString(format.c_str()) >= 0 ||
         (EQUAL(format.c_str(), "shapefile") && is_called(driver, "shp"));
}

CPLStringList drivers_for(const std::string& format) {
  CPLStringList chosen;
  std::vector<std::string> known;
  for (const char* const name : file_drivers) {
    GDALDriver* const driver = GetGDALDriverManager()->GetDriverByName(name);
    if (driver == nullptr) continue;
    known.emplace_back(name);
    if (format.empty() || EQUAL(format.c_str(), "gdal") || is_called(*driver, format))
      chosen.AddString(name);
  }
  if (!chosen.empty()) return chosen;
  for (const Plugin& plugin : plugins) {
    if (EQUAL(format.c_str(), plugin.driver)) require_driver(plugin.driver);
  }
  throw Error(ErrorCode::invalid_argument,
              fmt::format("there is no `format` '{}'; choose from: osm, geojson, csv, tsv, kml, "
                          "gpx, topojson, esrijson, {}",
                          format, fmt::join(known, ", ")));
}

bool starts_with_bytes(const std::string& path, std::string_view signature) {
  std::string start(signature.size(), '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == signature;
}

class Opener {
 public:
  explicit Opener(const LayerRequest& request) : drivers_(drivers_for(request.format)) {
    // The @ prefix stops a driver from warning about an option that it does not have.
    options_.AddString("@WRITE_GFS=NO");
    options_.AddString("@DOWNLOAD_SCHEMA=NO");
    options_.AddString("@ADJUST_TYPE=YES");  // Or a Shapefile's integers of 19 digits become reals.
    if (!request.encoding.empty()) options_.SetNameValue("@ENCODING", request.encoding.c_str());
  }

  /// Does nothing if no driver knows the format.
  void open(const std::string& path, const std::string& member = {}) {
    Guard guard;
    // A Shapefile's text is left as it is, for a `TextDecoder`.
    CPLStringList options(options_);
    GDALDriverH driver =
        GDALIdentifyDriverEx(path.c_str(), GDAL_OF_VECTOR, drivers_.List(), nullptr);
    if (driver != nullptr && EQUAL(GDALGetDriverShortName(driver), "ESRI Shapefile"))
      options.SetNameValue("@ENCODING", "");
    GDALDatasetUniquePtr data(GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY,
                                                drivers_.List(), options.List()));
    // Some drivers report damage but still open the readable part. Treat that as a failure.
    if (const std::string failure = guard.take_failure(); !failure.empty())
      throw_invalid_input(member.empty() ? failure : fmt::format("{}: {}", member, failure));
    if (data) sets_.push_back({member, std::move(data), guard.take_warnings()});
  }

  void open_members(const std::string& zip) {
    for (const std::string& member : zip_members(zip)) {
      const std::filesystem::path path(member);
      const auto is_its = [&](const char* one) {
        return EQUAL(path.extension().c_str(), fmt::format(".{}", one).c_str());
      };
      if (std::ranges::any_of(main_extensions, is_its)) open(path_in_zip(zip, member), member);
      if (EQUAL(path.filename().c_str(), "a00000001.gdbtable"))
        open(path_in_zip(zip, path.parent_path()), path.parent_path());
    }
  }

  std::vector<DataSet>& sets() { return sets_; }

 private:
  CPLStringList drivers_;
  CPLStringList options_;
  std::vector<DataSet> sets_;
};

}  // namespace

GDALDriver& require_driver(const std::string& name) {
  if (GDALDriver* const driver = GetGDALDriverManager()->GetDriverByName(name.c_str()))
    return *driver;
  std::string cause = "this GDAL lacks the driver " + name;
  for (const Plugin& plugin : plugins) {
    if (name == plugin.driver)
      cause += fmt::format("; with conda-forge's GDAL, install {}", plugin.package);
  }
  if (name == "Parquet") cause += ", or use varve's Python package with pyarrow installed";
  throw_invalid_input(cause);
}

std::vector<DataSet> open_data_sets(const LayerRequest& request) {
  for (const Plugin& plugin : plugins) {
    if (starts_with_bytes(request.path, plugin.signature)) require_driver(plugin.driver);
  }
  Opener opener(request);
  const bool is_zip = starts_with_bytes(request.path, "PK\3\4");
  if (is_zip) opener.open_members(request.path);
  if (opener.sets().empty()) {
    // SQLite would resolve the /proc symlink to an unlinked file and fail; /vsisubfile/ hides the
    // link.
    const bool is_nameless = request.path.starts_with("/proc/self/fd/");
    opener.open(is_nameless ? "/vsisubfile/0," + request.path : request.path);
  }
  if (opener.sets().empty() && is_zip) {
    throw_invalid_input(
        "the zip file holds no Shapefile or other GIS file; for OSM, GeoJSON or CSV in it, "
        "use `unzip -p FILE | varve ingest STORE -`");
  }
  if (opener.sets().empty() && starts_with_bytes(request.path, {"\0\0\x27\x0a", 4}))
    throw_invalid_input(
        "it is part of a Shapefile; give the file whose name ends in .shp, or a zip of them all");
  // Given a folder, these three drivers read their own files and silently skip the rest, so refuse.
  std::error_code ignored;
  if (!opener.sets().empty() && std::filesystem::is_directory(request.path, ignored)) {
    const DataSet& set = opener.sets().front();
    if (set.is_of("ESRI Shapefile") || set.is_of("MapInfo File") || set.is_of("FlatGeobuf"))
      return {};
  }
  return std::move(opener.sets());
}

}  // namespace varve::datasets::gdal
