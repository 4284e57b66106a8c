#include <fmt/core.h>

#include <chrono>
#include <cmath>
#include <set>
#include <utility>

#include "datasets/documents/esri_geometry.h"
#include "datasets/documents/property_list.h"
#include "datasets/input/json_stream.h"
#include "datasets/input/server_replies.h"
#include "datasets/text/errors.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

/// ISO 8601 for milliseconds since 1970; nothing beyond the years 1 to 9999.
std::optional<std::string> time_of_milliseconds(double count) {
  namespace chrono = std::chrono;
  if (count < -62135596800000 || count >= 253402300800000) return std::nullopt;
  const chrono::sys_time<chrono::milliseconds> time(chrono::milliseconds(std::llround(count)));
  const chrono::sys_days day = chrono::floor<chrono::days>(time);
  const chrono::year_month_day date(day);
  const chrono::hh_mm_ss clock(time - day);
  const auto fraction = clock.subseconds().count();
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}{}Z", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     clock.hours().count(), clock.minutes().count(), clock.seconds().count(),
                     fraction == 0 ? "" : fmt::format(".{:03}", fraction));
}

/// Goes through a reply once, and gives the text of each of its features.
class EsriCutter {
 public:
  explicit EsriCutter(TextInput input) : stream_(std::move(input)) {
    stream_.expect('{', "an object");
    take_members();
  }

  /// Returns false after the last.
  bool next(Place& place, std::string& text) {
    if (!is_in_features_) return false;
    stream_.peek();
    place = {stream_.line(), ++count_};
    stream_.take_value(text = {});
    if (stream_.take(',')) return true;
    stream_.expect(']', "',' or ']' after a feature");
    take_members();
    return true;
  }

  const TextInput& input() const { return stream_.input(); }
  std::uint64_t count() const { return count_; }

  /// The reply without its features. Valid after the last of them.
  std::string envelope() const { return envelope_.json(); }

 private:
  void take_members() {
    is_in_features_ = false;
    while (!is_in_features_ && !stream_.take('}')) {
      stream_.take(',');
      const std::string name = stream_.take_name();
      if (name == "features" && stream_.take('[')) {
        is_in_features_ = !stream_.take(']');
        continue;
      }
      std::string value;
      stream_.take_value(value);
      if (const auto fault = spatial::find_json_fault(value))
        stream_.fail(stream_.line(), fault->cause);
      envelope_.add_json(name, checked_json(value));
    }
    if (!is_in_features_ && stream_.peek())
      stream_.fail_expecting("the end of the file (each reply needs a file of its own)");
  }

  JsonStream stream_;
  PropertyList envelope_;
  bool is_in_features_ = false;
  std::uint64_t count_ = 0;
};

/// The members that say how to read the features may follow them, so they take a pass of their own.
std::string envelope_in(InputFile& file, const ReadOptions& options) {
  EsriCutter cutter(TextInput(file.again(), options.encoding));
  Place place;
  for (std::string text; cutter.next(place, text);) {
  }
  return cutter.envelope();
}

EsriGeometryReader geometry_reader_for(JsonView envelope, const std::string& file) {
  try {
    return EsriGeometryReader(envelope);
  } catch (const Error& error) {
    throw_invalid_input(file, error.what());
  }
}

class EsriReader final : public DocumentReader {
 public:
  EsriReader(InputFile file, const ReadOptions& options)
      : envelope_(envelope_in(file, options)),
        geometries_(geometry_reader_for(JsonView(envelope_), file.name())),
        cutter_(TextInput(std::move(file), options.encoding)) {
    for (const JsonView field : JsonView(envelope_)["fields"].elements()) {
      if (field["type"].text() == "esriFieldTypeDate") dates_.insert(field["name"].text());
    }
  }

  std::vector<DocumentFeature> read() override {
    std::vector<DocumentFeature> features;
    Place place;
    std::string text;
    for (std::size_t bytes = 0; bytes < task_bytes && cutter_.next(place, text);) {
      DocumentFeature& feature = features.emplace_back(DocumentFeature{place});
      bytes += sizeof feature + text.size();
      try {
        fill(feature, text);
      } catch (const Error& error) {
        feature.fault = error.what();
      }
    }
    return features;
  }

  std::uint64_t bytes_read() const override { return cutter_.input().file().bytes_read(); }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = cutter_.input().warnings();
    if (const auto warning = cut_page_warning(JsonView(envelope_), cutter_.count()))
      warnings.push_back(*warning);
    return warnings;
  }

 private:
  void fill(DocumentFeature& feature, const std::string& text) const {
    const std::optional<std::string> mended = with_nulls_for_non_finite(text);
    if (mended) feature.warnings.emplace_back(non_finite_warning);
    const std::string json = checked_json(mended ? *mended : text);
    const JsonView object(json);
    if (!object.is_object())
      throw_invalid_input(fmt::format("expected a feature, but found {}", spatial::excerpt(json)));
    PropertyList properties;
    for (const spatial::Member& member : object["attributes"].members()) {
      const std::string name = JsonView(member.name()).text();
      const std::optional<double> number = JsonView(member.value()).number();
      const auto time =
          number && dates_.contains(name) ? time_of_milliseconds(*number) : std::nullopt;
      time ? properties.add_text(name, *time) : properties.add_json(name, member.value());
    }
    feature.properties = properties.json();
    geometries_.read(object["geometry"], feature);
  }

  std::string envelope_;
  EsriGeometryReader geometries_;
  EsriCutter cutter_;
  std::set<std::string> dates_;
};

std::unique_ptr<DocumentReader> open_esri_json(InputFile file, const ReadOptions& options) {
  return std::make_unique<EsriReader>(std::move(file), options);
}

}  // namespace

const DocumentFormat esri_json_format{open_esri_json, DocumentFormat::Layers::none};

}  // namespace varve::datasets
