#include "datasets/gdal/module/guard.h"

#include <cpl_http.h>

#include <algorithm>
#include <array>

namespace varve::datasets::gdal {
namespace {

constexpr auto guard_settings = std::to_array<std::pair<const char*, const char*>>({
    // Restricts /vsicurl/ and the cloud file systems to one file name, which no URL can match.
    {"CPL_VSIL_CURL_ALLOWED_FILENAME", "none"},
    // An SQLite virtual table could otherwise open any other data source.
    {"OGR_SQLITE_STATIC_VIRTUAL_OGR", "NO"},
    // Without a schema GDAL would guess, and make 1067 of "01067".
    {"GML_FIELDTYPES", "ALWAYS_STRING"},
    // It would take a header for a feature if any column is all text.
    {"OGR_XLSX_HEADERS", "FORCE"},
    {"OGR_XLS_HEADERS", "FORCE"},
    {"OGR_ODS_HEADERS", "FORCE"},
    {"GML_SKIP_RESOLVE_ELEMS", "ALL"},
    // The other parser, Xerces, can reach the network without going through GDAL.
    {"GML_PARSER", "EXPAT"},
});

CPLHTTPResult* refuse_fetch(const char* /*url*/, CSLConstList /*options*/,
                            GDALProgressFunc /*progress*/, void* /*progress_data*/,
                            CPLHTTPFetchWriteFunc /*write*/, void* /*write_data*/, void* /*data*/) {
  // Returning null would tell GDAL to fetch the URL itself.
  auto* const result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
  result->nStatus = 1;
  result->pszErrBuf = CPLStrdup("varve follows no URL that a file names");
  return result;
}

}  // namespace

Guard::Guard() {
  for (const auto& [key, value] : guard_settings) settings_.emplace_back(key, value, false);
  CPLHTTPPushFetchCallback(refuse_fetch, nullptr);
  CPLPushErrorHandlerEx(on_gdal_error, this);
}

Guard::~Guard() {
  CPLPopErrorHandler();
  CPLHTTPPopFetchCallback();
}

void Guard::on_gdal_error(CPLErr level, CPLErrorNum /*number*/, const char* message) {
  constexpr std::size_t max_warnings = 5;
  Guard& self = *static_cast<Guard*>(CPLGetErrorHandlerUserData());
  std::string text = message;
  std::ranges::replace(text, '\n', ' ');
  // Drop GDAL's advice about a setting that varve has no option for.
  text = text.substr(0, text.find("Set SHAPE_RESTORE_SHX"));
  text.erase(text.find_last_not_of(". ") + 1);
  if (level >= CE_Failure && self.failure_.empty()) self.failure_ = "GDAL says: " + text;
  const bool is_about_name = text.ends_with("non conformant file extension");
  if (level == CE_Warning && !is_about_name && self.warnings_.size() < max_warnings)
    self.warnings_.push_back("GDAL says: " + text);
}

}  // namespace varve::datasets::gdal
