#include <gdal.h>

#include <mutex>

#include "datasets/gdal/module.h"
#include "datasets/gdal/module/guard.h"
#include "datasets/gdal/module/layer_choice.h"
#include "datasets/gdal/module/layer_reader.h"
#include "datasets/gdal/module/ogr_writer.h"
#include "datasets/gdal/module/projection.h"
#include "datasets/gdal/module/zip_files.h"

namespace varve::datasets::gdal {
namespace {

class GdalModule final : public Module {
 public:
  /// A CRS definition may name a grid by URL, so turn PROJ's network access off. GDAL offers this
  /// switch only for the whole process.
  GdalModule() { OSRSetPROJEnableNetwork(FALSE); }

  std::unique_ptr<Projection> projection(const std::string& system) const override {
    return projection_from(system);
  }

  std::unique_ptr<LayerReader> open(const LayerRequest& request) const override {
    register_drivers();
    return open_layer(request);
  }

  std::vector<std::string> layers(const LayerRequest& request) const override {
    register_drivers();
    const Guard guard;
    std::vector<DataSet> sets = open_data_sets(request);
    return sets.empty() ? std::vector<std::string>() : names_of_feature_layers(sets);
  }

  std::vector<std::string> members_of(const std::string& zip) const override {
    return zip_members(zip);
  }

  void unzip(const std::string& zip, const std::string& member,
             const std::function<void(std::string_view)>& write) const override {
    read_zip_member(zip, member, write);
  }

  std::unique_ptr<LayerWriter> create(const NewLayer& layer) const override {
    register_drivers();
    return create_layer(layer);
  }

 private:
  void register_drivers() const {
    std::call_once(drivers_registered_, [] {
      const Guard guard;
      GDALAllRegister();
    });
  }

  mutable std::once_flag drivers_registered_;
};

}  // namespace
}  // namespace varve::datasets::gdal

const varve::datasets::gdal::Module* varve_gdal_module() {
  static const varve::datasets::gdal::GdalModule module;
  return &module;
}
