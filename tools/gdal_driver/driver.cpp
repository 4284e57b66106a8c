// The entry points that GDAL calls to load the plugin, and to identify, open, create and delete a
// store. data_set.h describes the parts of the driver.

#include <fmt/core.h>
#include <gdal_priv.h>

#include <array>
#include <charconv>
#include <filesystem>
#include <limits>
#include <memory>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "datasets/text/errors.h"
#include "tools/gdal_driver/data_set.h"
#include "tools/gdal_driver/reporting.h"

namespace varve::gdal_driver {
namespace {

constexpr const char* driver_name = "Varve";

constexpr auto driver_metadata = std::to_array<std::pair<const char*, const char*>>({
    {GDAL_DMD_LONGNAME, "varve spatial store"},
    {GDAL_DMD_EXTENSION, "varve"},
    {GDAL_DCAP_VECTOR, "YES"},
    {GDAL_DCAP_CREATE_LAYER, "YES"},
    {GDAL_DCAP_DELETE_LAYER, "YES"},
    {GDAL_DCAP_CREATE_FIELD, "YES"},
    {GDAL_DCAP_Z_GEOMETRIES, "YES"},
    {GDAL_DMD_SUPPORTED_SQL_DIALECTS, "OGRSQL SQLITE"},
    {GDAL_DMD_CREATIONFIELDDATATYPES,
     "Integer Integer64 Real String Date Time DateTime Binary IntegerList Integer64List RealList "
     "StringList"},
    {GDAL_DMD_CREATIONFIELDDATASUBTYPES, "Boolean Int16 Float32 JSON UUID"},
    {GDAL_DMD_CREATIONOPTIONLIST,
     "<CreationOptionList>"
     "<Option name='PLANAR' type='string' description='Keep Cartesian coordinates as they are, "
     "mostly within XMIN,YMIN,XMAX,YMAX'/>"
     "</CreationOptionList>"},
    {GDAL_DS_LAYER_CREATIONOPTIONLIST,
     "<LayerCreationOptionList>"
     "<Option name='ID_FIELD' type='string' description='The field that holds the ids' "
     "default='id'/>"
     "<Option name='NEW_IDS' type='boolean' description='Give each feature a fresh id' "
     "default='NO'/>"
     "<Option name='OVERWRITE' type='boolean' description='First erase what the store holds' "
     "default='NO'/>"
     "</LayerCreationOptionList>"},
});

std::string open_option_list() {
  const SurveyLimits usual;
  return fmt::format(
      "<OpenOptionList>"
      "<Option name='SAMPLE' type='string' description='How many features are read to choose the "
      "fields, or ALL' default='{}'/>"
      "<Option name='MAX_FIELDS' type='string' description='How many properties get a field, or "
      "ALL' default='{}'/>"
      "<Option name='REFRESH' type='boolean' description='A reader catches up with the writer "
      "whenever reading starts again' default='YES'/>"
      "</OpenOptionList>",
      usual.features, usual.fields);
}

template <class Number>
bool parse(std::string_view text, Number& number) {
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end();
}

std::uint64_t limit_from(CSLConstList options, const char* name, std::uint64_t usual) {
  const char* const text = CSLFetchNameValue(options, name);
  if (text == nullptr) return usual;
  std::int64_t limit = std::numeric_limits<std::int64_t>::max();
  if (!EQUAL(text, "ALL") && (!parse(text, limit) || limit < 0))
    datasets::throw_invalid_input(fmt::format("{} takes a number or ALL, not '{}'", name, text));
  return static_cast<std::uint64_t>(limit);
}

std::optional<Box> planar_extent_from(CSLConstList options) {
  const char* const text = CSLFetchNameValue(options, "PLANAR");
  if (text == nullptr) return std::nullopt;
  const CPLStringList edges(CSLTokenizeString2(text, ", ", 0));
  Box box;
  if (edges.size() != 4 || !parse(edges[0], box.west) || !parse(edges[1], box.south) ||
      !parse(edges[2], box.east) || !parse(edges[3], box.north)) {
    datasets::throw_invalid_input(fmt::format("PLANAR takes XMIN,YMIN,XMAX,YMAX, not '{}'", text));
  }
  return box;
}

void require_local(std::string_view path) {
  if (path.starts_with("/vsi"))
    datasets::throw_invalid_input(
        "a store is a folder on a local file system, and not on a virtual one");
}

bool has_manifest(const char* folder) {
  VSIStatBufL status;
  return VSIStatL(CPLFormFilename(folder, "varve.manifest", nullptr), &status) == 0;
}

int identify_store(GDALOpenInfo* info) {
  return static_cast<int>(info->bIsDirectory != 0 && has_manifest(info->pszFilename));
}

GDALDataset* open_store(GDALOpenInfo* info) {
  if (identify_store(info) == 0) return nullptr;
  const std::string path = info->pszFilename;
  return reporting<GDALDataset*>(path, nullptr, [&] {
    require_local(path);
    SurveyLimits limits;
    limits.features = limit_from(info->papszOpenOptions, "SAMPLE", limits.features);
    limits.fields = limit_from(info->papszOpenOptions, "MAX_FIELDS", limits.fields);
    const bool updates = info->eAccess == GA_Update;
    const Store::Access reading = CPLFetchBool(info->papszOpenOptions, "REFRESH", true)
                                      ? Store::Access::read
                                      : Store::Access::read_once;
    return std::make_unique<DataSet>(
               updates ? Database::open(path) : Database::open_read_only(path), path,
               updates ? Store::Access::update : reading, limits)
        .release();
  });
}

/// Creates a store, or reuses an existing one that has no features, as a failed run or
/// `varve create` leaves.
Database empty_store(const char* path, const std::optional<Box>& planar) {
  if (!has_manifest(path)) return Database::create(path, {.planar = planar});
  Database database = Database::open(path);
  if (database.count({.limit = 1}) > 0) {
    datasets::throw_invalid_input(
        "it is a store already; -append adds to it, and -overwrite -lco OVERWRITE=YES replaces its "
        "features");
  }
  Options options = database.options();
  if (!planar || planar == options.planar) return database;
  options.planar = planar;
  options = options.normalized();  // Validate the extent before the old store is destroyed.
  const std::vector<IndexDefinition> indexes = database.indexes();
  database.close();
  Database::destroy(path);
  database = Database::create(path, options);
  for (const IndexDefinition& index : std::span(indexes).subspan(1)) database.add_index(index);
  return database;
}

/// Before it calls `create_store`, a recent GDAL deletes whatever is at the path, even a folder. A
/// store is not to be lost for want of `-append`, so that one deletion is passed over. Its only
/// sign is that GDAL has just asked for the function that creates.
class Driver final : public GDALDriver {
 public:
  static inline thread_local bool is_about_to_create = false;

#if VARVE_GDAL_FROM(3, 9)
  CreateCallback GetCreateCallback() override {
    is_about_to_create = true;
    return pfnCreate;
  }
#endif
};

GDALDataset* create_store(const char* path, int /*width*/, int /*height*/, int /*bands*/,
                          GDALDataType /*type*/, CreationOptions options) {
  Driver::is_about_to_create = false;
  return reporting<GDALDataset*>(path, nullptr, [&] {
    require_local(path);
    return std::make_unique<DataSet>(empty_store(path, planar_extent_from(options)), path,
                                     Store::Access::update, SurveyLimits{})
        .release();
  });
}

CPLErr delete_store(const char* path) {
  if (std::exchange(Driver::is_about_to_create, false)) return CE_None;
  return reporting(path, CE_Failure, [&] {
    Database::destroy(path);
    std::error_code holds_other_files;
    std::filesystem::remove(path, holds_other_files);
    return CE_None;
  });
}

void register_driver() {
  if (!GDAL_CHECK_VERSION(driver_name) || GDALGetDriverByName(driver_name) != nullptr) return;
  auto driver = std::make_unique<Driver>();
  driver->SetDescription(driver_name);
  for (const auto& [key, value] : driver_metadata) driver->SetMetadataItem(key, value);
  driver->SetMetadataItem(GDAL_DMD_OPENOPTIONLIST, open_option_list().c_str());
  driver->pfnIdentify = identify_store;
  driver->pfnOpen = open_store;
  driver->pfnCreate = create_store;
  driver->pfnDelete = delete_store;
  GetGDALDriverManager()->RegisterDriver(driver.release());
}

}  // namespace
}  // namespace varve::gdal_driver

// NOLINTNEXTLINE(readability-identifier-naming): GDAL makes this name from that of the file.
extern "C" [[gnu::visibility("default")]] void RegisterOGRVarve() {
  varve::gdal_driver::register_driver();
}
