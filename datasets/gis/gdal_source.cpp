#include "datasets/gis/gdal_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "datasets/gdal/loader.h"
#include "datasets/geometry/reprojection.h"
#include "datasets/geometry/rings.h"
#include "datasets/gis/layer_fields.h"
#include "datasets/input/server_replies.h"
#include "datasets/pipeline/batch_builder.h"
#include "datasets/text/errors.h"

// How the records of GDAL's formats become features:
// - An empty geometry gets a warning, since GDAL also returns one for coordinates that it cannot
//   read.
// - A null field is `null`, as are NaN and infinity, with a warning. An unset field is left out.
// - A Shapefile's encoding comes from the `encoding` option, its .cpg file or the header of its
//   table. Its rings nest by the even-odd rule, whichever way they run.
// - In GML without a schema, a field is numeric only if all its values plainly are numbers.

namespace varve::datasets {
namespace {

FeatureBatch build_records(std::span<gdal::Record> records, std::uint64_t before,
                           const LayerFields& fields, const ReadOptions& options) {
  BatchBuilder builder(fields.place, options);
  std::optional<RecordParser> table;
  if (fields.table) table.emplace(*fields.table, options, builder);
  const auto is_blank = [](const gdal::Value& value) { return value.text.empty(); };
  Place place{.feature = before};
  for (gdal::Record& record : records) {
    if (++place.feature <= fields.head_records) continue;
    try {
      if (!record.fault.empty()) throw_invalid_input(record.fault);
      if (!table) {
        builder.add(place, std::nullopt, record.outline, fields.properties_of(record));
      } else if (!std::ranges::all_of(record.values, is_blank)) {
        table->add(place, fields.properties_of(record));
      }
      for (const std::string& warning : record.warnings) builder.warn(warning);
    } catch (const Error& error) {
      builder.refuse(place, error);
    }
  }
  return builder.finish();
}

/// A projection is for one thread, so this is not left to the tasks.
void finish_outline(gdal::Record& record, const gdal::LayerTraits& traits) {
  try {
    if (traits.has_loose_rings) nest_rings(record.outline);
    if (const auto projection = std::exchange(record.projection, nullptr))
      reproject(record.outline, *projection);
  } catch (const Error& error) {
    record.fault = error.what();
  }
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
    if (const auto warning = cut_wfs_page_warning(file_.start())) warnings_.push_back(*warning);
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
      for (gdal::Record& record : records) finish_outline(record, layer_->traits());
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
  bool is_table() const override { return fields_->table.has_value(); }

 private:
  void start(std::unique_ptr<gdal::LayerReader> layer) {
    const auto require = [](std::unique_ptr<gdal::LayerReader> opened) {
      if (!opened) throw_invalid_input("it has changed while it was read");
      return opened;
    };
    count_ = 0;
    LayerFields fields{file_.name()};
    if (layers_.tells_source) {
      fields.source_layer = layers_.names[position_];
      fields.place += fmt::format(", layer '{}'", layers_.names[position_]);
    }
    reading(std::string(fields.place), [&] {
      layer_ = require(std::move(layer));
      survey_fields(
          fields, *layer_, [&] { return require(layers_.module.open(layers_.request)); }, options_);
    });
    if (!layer_->traits().has_geometries) note_table(fields);
    fields_ = std::make_shared<const LayerFields>(std::move(fields));
  }

  void note_table(const LayerFields& fields) {
    if (!fields.table && layers_.names[position_].empty()) {
      throw_invalid_input(
          fields.place,
          fmt::format(
              "it has no geometry, and no columns that name coordinates; name them with "
              "`x_column` and `y_column`, or `wkt_column`, or load it without with `layer` '{}'",
              layers_.module.layers(layers_.request).at(0)));
    }
    if (!fields.table) return;
    warnings_.insert(warnings_.end(), fields.table->warnings.begin(), fields.table->warnings.end());
    if (fields.head_records > 0)
      warnings_.emplace_back("a later row was taken as the header, and what is above it ignored");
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

const gdal::Module& module_for(const InputFile& file) {
  try {
    return gdal::load();
  } catch (const Error& error) {
    throw_invalid_input(
        file.name(),
        fmt::format("it is in no format that varve reads by itself, and if it is in another, {}",
                    error.what()));
  }
}

}  // namespace

std::vector<std::string> zip_members(InputFile& zip) {
  const gdal::Module& module = module_for(zip);
  const std::string path = zip.plain_path();
  return reading(zip.name(), [&] { return module.members_of(path); });
}

InputFile unzipped(InputFile& zip, const std::string& member) {
  return zip.unpacked(member, [&](const InputFile::Sink& write) {
    try {
      gdal::load().unzip(zip.plain_path(), member, write);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::invalid_input) throw;
      throw_invalid_input(zip.name(), error.what());
    }
  });
}

std::unique_ptr<FeatureSource> open_with_gdal(InputFile& file, const ReadOptions& options) {
  LayerList layers{module_for(file),
                   {file.plain_path(), options.format, "", options.encoding, options.id_property,
                    options.uses_declared_crs()},
                   options.named_layers(),
                   options.all_layers};
  if (layers.names.empty()) layers.names.emplace_back();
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
