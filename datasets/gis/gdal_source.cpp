#include "datasets/gis/gdal_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "datasets/gdal/loader.h"
#include "datasets/pipeline/batch_builder.h"
#include "datasets/text/errors.h"
#include "datasets/text/json_output.h"
#include "datasets/text/property_names.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

class GdalSource final : public FeatureSource {
 public:
  GdalSource(InputFile file, std::unique_ptr<gdal::LayerReader> layer, const ReadOptions& options)
      : file_(std::move(file)),
        layer_(std::move(layer)),
        names_(distinct_names(layer_->field_names())),
        options_(options) {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(file_.name(), error);
    stored_size_ = error ? file_.bytes_read() : size;
  }

  Task next() override {
    std::vector<gdal::Record> records;
    try {
      records = layer_->read(task_bytes);
    } catch (const Error& error) {
      throw_invalid_input(file_.name(), error.what());
    }
    if (records.empty()) return nullptr;
    const std::uint64_t before = std::exchange(count_, count_ + records.size());
    return
        [this, before, records = std::move(records)]() mutable { return build(records, before); };
  }

  std::uint64_t bytes_read() const override {
    if (count_ >= layer_->size()) return stored_size_;
    const double share = static_cast<double>(count_) / static_cast<double>(layer_->size());
    return static_cast<std::uint64_t>(share * static_cast<double>(stored_size_));
  }

  std::vector<std::string> warnings() const override { return layer_->warnings(); }

 private:
  FeatureBatch build(std::span<gdal::Record> records, std::uint64_t before) const {
    BatchBuilder builder(file_.name(), options_);
    Place place{.feature = before};
    for (gdal::Record& record : records) {
      ++place.feature;
      try {
        if (!record.fault.empty()) throw_invalid_input(record.fault);
        builder.add(place, std::nullopt, record.outline, properties_of(record));
        for (const std::string& warning : record.warnings) builder.warn(warning);
      } catch (const Error& error) {
        builder.refuse(place, error);
      }
    }
    return builder.finish();
  }

  std::string properties_of(const gdal::Record& record) const {
    std::string json = "{";
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const auto& [kind, text] = record.values[i];
      if (kind == gdal::Value::Kind::absent) continue;
      append_json_key(json, names_[i]);
      if (kind == gdal::Value::Kind::json && !spatial::find_json_fault(text)) {
        append_minified(json, text);
      } else if (!append_json_string(json, text)) {
        throw_invalid_input(fmt::format("'{}' is not UTF-8", spatial::excerpt(text)));
      }
    }
    return json += '}';
  }

  InputFile file_;  // Must outlive `layer_`, which may be reading its temporary copy.
  std::unique_ptr<gdal::LayerReader> layer_;
  std::vector<std::string> names_;
  const ReadOptions& options_;
  std::uint64_t stored_size_ = 0;
  std::uint64_t count_ = 0;
};

/// Some programs write GPX with their locale's decimal comma, at which GDAL would silently truncate
/// each number.
void refuse_decimal_commas(const InputFile& file) {
  const std::string_view start = file.start();
  const std::size_t at = start.find(R"( lat=")", start.find("<gpx"));
  if (at == std::string_view::npos) return;
  const std::string_view attribute = start.substr(at + 1, start.find('"', at + 6) - at);
  if (attribute.find(',') == std::string_view::npos) return;
  throw_invalid_input(file.name(), fmt::format("{} has a decimal comma, where GPX needs a point",
                                               spatial::excerpt(attribute)));
}

const gdal::Module& module_for(const InputFile& file) {
  try {
    return gdal::load();
  } catch (const Error& error) {
    throw_invalid_input(file.name(),
                        fmt::format("it is not OSM, GeoJSON or a CSV file with coordinates, and if "
                                    "it is in another format, {}",
                                    error.what()));
  }
}

}  // namespace

std::unique_ptr<FeatureSource> open_with_gdal(InputFile& file, const ReadOptions& options) {
  refuse_decimal_commas(file);
  const gdal::Module& module = module_for(file);
  const gdal::LayerRequest request{file.plain_path(),   options.format,
                                   options.layer,       options.encoding,
                                   options.id_property, options.uses_declared_crs()};
  std::unique_ptr<gdal::LayerReader> layer;
  try {
    layer = module.open(request);
  } catch (const Error& error) {
    if (error.code() == ErrorCode::invalid_argument) throw;
    throw_invalid_input(file.name(), error.what());
  }
  if (!layer) return nullptr;
  return std::make_unique<GdalSource>(std::move(file), std::move(layer), options);
}

}  // namespace varve::datasets
