#include "datasets/geojson/geojson_source.h"

#include <algorithm>
#include <cstring>
#include <sstream>
#include <utility>

#include "datasets/geojson/feature_cutter.h"
#include "datasets/geojson/feature_parser.h"
#include "spatial/text/json_text.h"

// A `crs` member names the system of its collection or feature, and may follow the coordinates. A
// link in it is read for its EPSG code, and is never followed. A `crs` after the features takes a
// first pass, for which a pipe is copied to a temporary file. That pass is made only if the file
// starts with a collection that has no `crs` before its features; elsewhere a late `crs` is an
// error that names the `crs` option.
// A feature without a `geometry` member has none, and gets a warning. So does a JSON-FG feature
// whose only geometry is its `place`.

namespace varve::datasets {
namespace {

constexpr std::string_view crs_key = R"("crs")";

/// Whether the file starts with a collection that has named no system before its features.
bool may_name_system_late(TextInput head) {
  const std::string text = head.read();
  return text.find(R"("features")") < text.find(crs_key);
}

/// Whether the file looks line-delimited: it starts with several lines, at least half of which are
/// complete objects, and none of which starts a collection.
bool has_a_feature_a_line(TextInput head) {
  std::istringstream text(head.read());
  int lines = 0;
  int objects = 0;
  for (std::string line; std::getline(text, line);) {
    line.erase(line.find_last_not_of(", \t\r") + 1).erase(0, line.find_first_not_of('\x1e'));
    if (line.find(R"("features")") != std::string::npos || (lines == 0 && line.starts_with('[')))
      return false;
    lines += line.empty() ? 0 : 1;
    objects += line.starts_with('{') && !spatial::find_json_fault(line) ? 1 : 0;
  }
  return lines > 1 && 2 * objects >= lines;
}

bool mentions_system(TextInput input) {
  std::string seam;
  for (std::string block = input.read(); !block.empty(); block = input.read()) {
    seam += block.substr(0, crs_key.size());
    for (const std::string& text : {std::cref(seam), std::cref(block)}) {
      if (memmem(text.data(), text.size(), crs_key.data(), crs_key.size()) != nullptr) return true;
    }
    seam = block.substr(block.size() - std::min(block.size(), crs_key.size()));
  }
  return false;
}

/// Finds the coordinate systems in a first pass, since a `crs` member may follow the features that
/// it applies to. Few files have one, so a quick search for the word usually saves that pass.
FeatureCutter::Systems look_ahead(InputFile& file, const ReadOptions& options) {
  if (!options.uses_declared_crs() ||
      !may_name_system_late(TextInput(file.head(), options.encoding)) ||
      !mentions_system(TextInput(file.again(), options.encoding)))
    return {};
  FeatureCutter cutter(TextInput(file.again(), options.encoding), {});
  try {
    while (!cutter.next().pieces.empty()) {
    }
  } catch (const Error& error) {
    // Ignore bad input here: the main pass will report this error, or an earlier one.
    if (error.code() != ErrorCode::invalid_input) throw;
  }
  return cutter.systems();
}

class GeoJsonSource final : public FeatureSource {
 public:
  GeoJsonSource(FeatureCutter cutter, const ReadOptions& options)
      : cutter_(std::move(cutter)), options_(options) {}

  Task next() override {
    FeatureTexts texts = cutter_.next();
    if (texts.pieces.empty()) return nullptr;
    return [this, texts = std::move(texts)]() mutable {
      return parse_features(std::move(texts), options_);
    };
  }

  std::uint64_t bytes_read() const override { return cutter_.input().file().bytes_read(); }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = cutter_.input().warnings();
    if (const auto& warning = cutter_.page_warning()) warnings.push_back(*warning);
    return warnings;
  }

 private:
  FeatureCutter cutter_;
  const ReadOptions& options_;
};

}  // namespace

std::unique_ptr<FeatureSource> open_geojson(InputFile file, const ReadOptions& options) {
  FeatureCutter::Systems systems = look_ahead(file, options);
  const bool skips_lines =
      options.skip_invalid && has_a_feature_a_line(TextInput(file.head(), options.encoding));
  FeatureCutter cutter(TextInput(std::move(file), options.encoding), std::move(systems));
  if (skips_lines) cutter.cut_at_lines();
  return std::make_unique<GeoJsonSource>(std::move(cutter), options);
}

}  // namespace varve::datasets
