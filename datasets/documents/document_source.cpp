#include "datasets/documents/document_source.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <utility>

#include "datasets/documents/property_list.h"
#include "datasets/pipeline/batch_builder.h"
#include "datasets/text/errors.h"
#include "spatial/text/json_text.h"

// What the readers make of shapes that a store has no type for:
// - A line or a segment of one point becomes a line of no length, with a warning.
// - A KML track becomes a line, with its first and last time as `begin` and `end`. An open ring is
//   closed, with a warning.
// - Esri arcs become lines in steps of 4°, and Bézier curves in 32 steps. Rings nest by the
//   even-odd rule.

namespace varve::datasets {
namespace {

/// A layer in a folder or in a member of a zip file also goes by the last part of its name.
bool goes_by(std::string_view layer, std::string_view name) {
  if (!layer.ends_with(name) || layer.size() == name.size()) return layer == name;
  const char before = layer[layer.size() - name.size() - 1];
  return before == '/' || before == ':';
}

std::string list_of_layers(const std::set<std::string>& layers) {
  constexpr std::size_t max_listed = 30;
  std::vector<std::string> names;
  for (const std::string& layer : layers) {
    if (names.size() < max_listed) names.push_back(fmt::format("'{}'", spatial::excerpt(layer)));
  }
  return fmt::format("{}{}", fmt::join(names, ", "), layers.size() > max_listed ? ", ..." : "");
}

class DocumentSource final : public FeatureSource {
 public:
  DocumentSource(InputFile file, std::vector<Document> documents, const ReadOptions& options)
      : file_(std::move(file)),
        documents_(std::move(documents)),
        options_(options),
        named_(options.named_layers()) {
    if (documents_.front().format->layers != DocumentFormat::Layers::none) choose_layers();
  }

  Task next() override {
    std::vector<DocumentFeature> features = read();
    if (features.empty()) return nullptr;
    return [this, name = name_, features = std::move(features)]() mutable {
      return build(name, features);
    };
  }

  std::uint64_t bytes_read() const override {
    const bool is_whole = documents_.front().member.empty();
    return std::max(is_whole && reader_ ? reader_->bytes_read() : bytes_done_, file_.bytes_read());
  }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = warnings_;
    if (!has_features_) warnings.emplace_back("the layer has no features");
    return warnings;
  }

 private:
  void choose_layers() {
    std::set<std::string> layers;
    for (auto features = read(); !features.empty(); features = read()) {
      for (const DocumentFeature& feature : features) layers.insert(feature.layer);
    }
    opened_ = 0;
    bytes_done_ = 0;
    warnings_.clear();

    const DocumentFormat& format = *documents_.front().format;
    const auto wanted =
        std::ranges::count_if(layers, [&](const auto& one) { return is_wanted(one); });
    has_features_ = wanted > 0;
    tells_source_ = options_.all_layers || wanted > 1 || named_.size() > 1;
    if (wanted > 1 && named_.empty() && !options_.all_layers &&
        format.layers == DocumentFormat::Layers::apart) {
      throw_invalid_input(file_.name(),
                          fmt::format("it has several layers; choose one with `layer`: {}; or load "
                                      "all with `all_layers`",
                                      list_of_layers(layers)));
    }
    layers.insert(format.usual_layers.begin(), format.usual_layers.end());
    for (const std::string& name : named_) {
      if (std::ranges::any_of(layers, [&](const auto& layer) { return goes_by(layer, name); }))
        continue;
      throw_invalid_input(file_.name(), fmt::format("it has no layer '{}'; `layer` may be {}", name,
                                                    list_of_layers(layers)));
    }
  }

  bool is_wanted(std::string_view layer) const {
    return named_.empty() || documents_.front().format->layers == DocumentFormat::Layers::none ||
           std::ranges::any_of(named_, [&](const auto& name) { return goes_by(layer, name); });
  }

  /// The next features of all layers and documents.
  std::vector<DocumentFeature> read() {
    while (reader_ || opened_ < documents_.size()) {
      if (!reader_) {
        InputFile file = documents_[opened_].open(file_);
        name_ = file.name();
        reader_ = documents_[opened_++].format->open(std::move(file), options_);
      }
      const std::string& member = documents_[opened_ - 1].member;
      std::vector<DocumentFeature> features = reader_->read();
      for (DocumentFeature& feature : features) {
        if (documents_.size() > 1) feature.layer.insert(0, member + ":");
      }
      if (!features.empty()) return features;
      for (const std::string& warning : reader_->warnings())
        warnings_.push_back(documents_.size() > 1 ? fmt::format("{}: {}", member, warning)
                                                  : warning);
      if (member.empty()) bytes_done_ = reader_->bytes_read();
      reader_.reset();
    }
    return {};
  }

  FeatureBatch build(const std::string& name, std::span<DocumentFeature> features) const {
    BatchBuilder builder(name, options_);
    for (DocumentFeature& feature : features) {
      if (!is_wanted(feature.layer)) continue;
      try {
        if (!feature.fault.empty()) throw_invalid_input(feature.fault);
        if (tells_source_) {
          PropertyList properties;
          properties.add_all(JsonView(feature.properties));
          properties.add_text("source_layer", feature.layer);
          feature.properties = properties.json();
        }
        builder.add(feature.place, std::nullopt, feature.outline, feature.properties,
                    feature.system);
        for (const std::string& warning : feature.warnings) builder.warn(warning);
      } catch (const Error& error) {
        builder.refuse(feature.place, error);
      }
    }
    return builder.finish();
  }

  InputFile file_;
  std::vector<Document> documents_;
  const ReadOptions& options_;
  std::vector<std::string> named_;
  bool tells_source_ = false;
  bool has_features_ = true;

  std::size_t opened_ = 0;
  std::unique_ptr<DocumentReader> reader_;
  std::string name_;  // Of the document being read.
  std::uint64_t bytes_done_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace

std::unique_ptr<FeatureSource> open_documents(InputFile file, std::vector<Document> documents,
                                              const ReadOptions& options) {
  return std::make_unique<DocumentSource>(std::move(file), std::move(documents), options);
}

}  // namespace varve::datasets
