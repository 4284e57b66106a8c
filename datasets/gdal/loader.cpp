#include "datasets/gdal/loader.h"

#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>

#include <cstdlib>
#include <filesystem>

#include "varve/error.h"

namespace varve::datasets::gdal {
namespace {

/// The folder of the executable or shared library that contains this code.
std::filesystem::path own_folder() {
  static constexpr char anchor = 0;
  Dl_info info{};
  link_map* object = nullptr;
  dladdr1(&anchor, &info, reinterpret_cast<void**>(&object), RTLD_DL_LINKMAP);
  const bool is_library = object != nullptr && object->l_name[0] != '\0';
  std::error_code ignored;
  return std::filesystem::canonical(is_library ? object->l_name : "/proc/self/exe", ignored)
      .parent_path();
}

/// Returns `$VARVE_GDAL_MODULE` if set, or else the module's path relative to this binary in a
/// build tree or an installation. Failing both, returns the bare name, which `dlopen` looks up in
/// the run path that a program gets by linking `varve::datasets`.
std::string module_path() {
  if (const char* const given = secure_getenv("VARVE_GDAL_MODULE")) return given;
  const std::filesystem::path folder = own_folder();
  for (const char* const relative : {VARVE_BIN_TO_MODULES, "varve"}) {
    const std::filesystem::path path = folder / relative / VARVE_GDAL_MODULE_NAME;
    std::error_code ignored;
    if (path.is_absolute() && std::filesystem::exists(path, ignored)) return path;
  }
  return VARVE_GDAL_MODULE_NAME;
}

const Module* open_module() {
  void* const library = dlopen(module_path().c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* const entry = library == nullptr ? nullptr : dlsym(library, "varve_gdal_module");
  if (entry != nullptr) return reinterpret_cast<decltype(&varve_gdal_module)>(entry)();
  throw Error(ErrorCode::not_found,
              fmt::format("that takes GDAL; install it (libgdal-dev on Debian) and build varve "
                          "again with -DVARVE_WITH_GDAL=ON [{}]",
                          dlerror()));  // NOLINT(concurrency-mt-unsafe): glibc's is per thread.
}

}  // namespace

const Module& load() {
  static const Module* const module = open_module();
  return *module;
}

}  // namespace varve::datasets::gdal
