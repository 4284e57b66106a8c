#include "datasets/gis/gdal_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "datasets/gdal/loader.h"
#include "datasets/pipeline/batch_builder.h"
#include "datasets/text/errors.h"
#include "datasets/text/json_output.h"
#include "datasets/text/property_names.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

/// What the tasks of one layer share.
struct LayerFields {
  std::string place;  // For errors: the file, and the layer if there are several.
  std::vector<std::string> names;
  std::optional<std::string> source_layer;  // The value for the last name, which is then no field.
};

std::string properties_of(const gdal::Record& record, const LayerFields& fields) {
  std::string json = "{";
  const auto append_text = [&](std::string_view text) {
    if (!append_json_string(json, text))
      throw_invalid_input(fmt::format("'{}' is not UTF-8", spatial::excerpt(text)));
  };
  for (std::size_t i = 0; i < record.values.size(); ++i) {
    const auto& [kind, text] = record.values[i];
    if (kind == gdal::Value::Kind::absent) continue;
    append_json_key(json, fields.names.at(i));
    if (kind == gdal::Value::Kind::json && !spatial::find_json_fault(text)) {
      append_minified(json, text);
    } else {
      append_text(text);
    }
  }
  if (fields.source_layer) {
    append_json_key(json, fields.names.back());
    append_text(*fields.source_layer);
  }
  return json += '}';
}

FeatureBatch build_records(std::span<gdal::Record> records, std::uint64_t before,
                           const LayerFields& fields, const ReadOptions& options) {
  BatchBuilder builder(fields.place, options);
  Place place{.feature = before};
  for (gdal::Record& record : records) {
    ++place.feature;
    try {
      if (!record.fault.empty()) throw_invalid_input(record.fault);
      builder.add(place, std::nullopt, record.outline, properties_of(record, fields));
      for (const std::string& warning : record.warnings) builder.warn(warning);
    } catch (const Error& error) {
      builder.refuse(place, error);
    }
  }
  return builder.finish();
}

/// Runs a call into the module, and adds `place` to any error about the input.
template <class Call>
auto reading(const std::string& place, const Call& call) {
  try {
    return call();
  } catch (const Error& error) {
    if (error.code() == ErrorCode::invalid_argument) throw;
    throw_invalid_input(place, error.what());
  }
}

/// Which layers of a file to read. An empty name stands for its only layer.
struct LayerList {
  const gdal::Module& module;
  gdal::LayerRequest request;
  std::vector<std::string> names;
  bool tells_source;

  std::unique_ptr<gdal::LayerReader> open(std::size_t position, const std::string& file) {
    request.layer = names.at(position);
    return reading(file, [&] { return module.open(request); });
  }
};

/// Reads the layers one after another.
class GdalSource final : public FeatureSource {
 public:
  GdalSource(InputFile file, LayerList layers, std::unique_ptr<gdal::LayerReader> first,
             const ReadOptions& options)
      : file_(std::move(file)), layers_(std::move(layers)), options_(options) {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(file_.name(), error);
    stored_size_ = error ? file_.bytes_read() : size;
    start(std::move(first));
  }

  Task next() override {
    while (layer_) {
      std::vector<gdal::Record> records =
          reading(fields_->place, [&] { return layer_->read(task_bytes); });
      if (records.empty()) {
        end_layer();
        continue;
      }
      const std::uint64_t before = std::exchange(count_, count_ + records.size());
      return [this, before, fields = fields_, records = std::move(records)]() mutable {
        return build_records(records, before, *fields, options_);
      };
    }
    return nullptr;
  }

  std::uint64_t bytes_read() const override {
    if (!layer_) return stored_size_;
    const double of_layer = count_ >= layer_->size()
                                ? 1
                                : static_cast<double>(count_) / static_cast<double>(layer_->size());
    const double share =
        (static_cast<double>(position_) + of_layer) / static_cast<double>(layers_.names.size());
    return static_cast<std::uint64_t>(share * static_cast<double>(stored_size_));
  }

  std::vector<std::string> warnings() const override { return warnings_; }

 private:
  void start(std::unique_ptr<gdal::LayerReader> layer) {
    if (!layer) throw_invalid_input(file_.name(), "it has changed while it was read");
    layer_ = std::move(layer);
    count_ = 0;
    LayerFields fields{file_.name(), layer_->field_names(), std::nullopt};
    if (layers_.tells_source) {
      fields.source_layer = layers_.names[position_];
      fields.place += fmt::format(", layer '{}'", layers_.names[position_]);
      fields.names.emplace_back("source_layer");
    }
    fields.names = distinct_names(std::move(fields.names));
    fields_ = std::make_shared<const LayerFields>(std::move(fields));
  }

  void end_layer() {
    const std::string prefix =
        layers_.tells_source ? fmt::format("layer '{}': ", layers_.names[position_]) : "";
    for (const std::string& warning : layer_->warnings()) warnings_.push_back(prefix + warning);
    layer_.reset();
    if (++position_ < layers_.names.size()) start(layers_.open(position_, file_.name()));
  }

  InputFile file_;  // Must outlive `layer_`, which may be reading its temporary copy.
  LayerList layers_;
  const ReadOptions& options_;
  std::uint64_t stored_size_ = 0;
  std::vector<std::string> warnings_;

  // The layer being read. It is null after the last.
  std::size_t position_ = 0;
  std::unique_ptr<gdal::LayerReader> layer_;
  std::shared_ptr<const LayerFields> fields_;
  std::uint64_t count_ = 0;
};

/// Each once, in the order given.
std::vector<std::string> named_layers(const ReadOptions& options) {
  std::vector<std::string> names;
  if (!options.layer.empty() || options.layers.empty()) names.push_back(options.layer);
  for (const std::string& name : options.layers) {
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return names;
}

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
  LayerList layers{module_for(file),
                   {file.plain_path(), options.format, "", options.encoding, options.id_property,
                    options.uses_declared_crs()},
                   named_layers(options),
                   options.all_layers};
  if (options.all_layers)
    layers.names = reading(file.name(), [&] { return layers.module.layers(layers.request); });
  if (layers.names.size() > 1) layers.tells_source = true;
  std::unique_ptr<gdal::LayerReader> first =
      layers.names.empty() ? nullptr : layers.open(0, file.name());
  if (!first) return nullptr;
  return std::make_unique<GdalSource>(std::move(file), std::move(layers), std::move(first),
                                      options);
}

}  // namespace varve::datasets
