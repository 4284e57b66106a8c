#include "datasets/table/json_records.h"

#include <algorithm>
#include <utility>

#include "datasets/input/json_stream.h"
#include "datasets/input/server_replies.h"
#include "datasets/pipeline/reprojector.h"
#include "datasets/table/record_parser.h"
#include "datasets/text/errors.h"
#include "datasets/text/json_output.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

constexpr std::size_t max_sampled_records = 100;

/// How many of a reply's arrays of objects are tried, and how deep they may lie in it.
constexpr int max_arrays_tried = 8;
constexpr int max_reply_depth = 4;

/// Cuts out the text of one record at a time.
class RecordCutter {
 public:
  /// The records are the `array`-th array of objects within each outermost object. With 0, they are
  /// the outermost objects, or the elements of the outermost arrays.
  RecordCutter(TextInput input, int array) : stream_(std::move(input)), array_(array) {}

  /// Returns false at the end of the file.
  bool next(Place& place, std::string& record) {
    while (!is_in_array_ && stream_.peek() && (array_ > 0 || stream_.peek() == '[')) step_outside();
    if (!is_in_array_ && depth_ > 0) stream_.fail_expecting("'}'");
    if (!is_in_array_ && !stream_.peek()) return false;
    stream_.peek();
    place = {stream_.line(), ++records_};
    stream_.take_value(record);
    if (!stream_.take(',') && is_in_array_) {
      stream_.expect(']', "',' or ']' after a record");
      is_in_array_ = false;
    }
    return true;
  }

  const TextInput& input() const { return stream_.input(); }

  /// What an ArcGIS reply has named before its records.
  const std::string& system() const { return system_; }

  std::optional<std::string> page_warning() const {
    return cut_page_warning(JsonView(envelope_ + '}'), records_);
  }

 private:
  void step_outside() {
    if (array_ == 0) {
      stream_.take('[');
      is_in_array_ = !stream_.take(']');
    } else if (depth_ == 0) {
      stream_.expect('{', "an object");
      depth_ = 1;
      arrays_seen_ = 0;
    } else if (stream_.take('}')) {
      --depth_;
    } else if (!stream_.take(',')) {
      take_member();
    }
  }

  void take_member() {
    const std::string name = stream_.take_name();
    std::string value;
    if (name == "spatialReference") {
      stream_.take_value(value);
      if (!spatial::find_json_fault(value))
        system_ = system_of_esri_reference(JsonView(checked_json(value)));
    } else if (depth_ < max_reply_depth && stream_.take('{')) {
      ++depth_;
    } else if (stream_.take('[')) {
      is_in_array_ = stream_.peek() == '{' && ++arrays_seen_ == array_;
      for (; !is_in_array_ && !stream_.take(']'); stream_.take(',')) stream_.take_value(value = {});
    } else {
      stream_.take_value(value);
      if (envelope_.size() < task_bytes && spatial::is_json_number(value)) {
        append_json_key(envelope_, name);
        envelope_ += value;
      }
    }
  }

  JsonStream stream_;
  int array_;
  int arrays_seen_ = 0;
  int depth_ = 0;
  bool is_in_array_ = false;
  std::uint64_t records_ = 0;
  std::string system_;
  std::string envelope_ = "{";  // The numbers outside the records.
};

/// Whether it is GeoJSON, or was meant to be.
bool resembles_geojson(JsonView object) {
  const auto has = [&](std::string_view name) { return !object[name].token().empty(); };
  const std::string type = object["type"].text();
  return has("features") || has("geometries") || spatial::equal_in_any_case(type, "Feature") ||
         spatial::equal_in_any_case(type, "FeatureCollection") ||
         (has("geometry") && has("properties")) ||
         (has("coordinates") && has("type") &&
          (spatial::type_named(type) != GeometryType::none || object.members().size() == 2));
}

/// The valid records at the start of the file; nothing if one is GeoJSON.
std::optional<std::vector<std::string>> sample_records(RecordCutter cutter) {
  std::vector<std::string> records;
  try {
    Place place;
    for (std::string text; records.size() < max_sampled_records && cutter.next(place, text = {});) {
      text = with_nulls_for_non_finite(text).value_or(text);
      if (!text.starts_with('{') || spatial::find_json_fault(text)) continue;
      if (resembles_geojson(JsonView(records.emplace_back(checked_json(text)))))
        return std::nullopt;
    }
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the head ends anywhere.
  }
  return records;
}

class JsonRecordsSource final : public FeatureSource {
 public:
  JsonRecordsSource(RecordCutter cutter, RecordLayout layout, const ReadOptions& options)
      : cutter_(std::move(cutter)),
        name_(cutter_.input().file().name()),
        layout_(std::move(layout)),
        options_(options) {}

  Task next() override {
    std::vector<Record> records;
    Record record;
    for (std::size_t bytes = 0; bytes < task_bytes && cutter_.next(record.place, record.text);) {
      bytes += sizeof record + record.text.size();
      records.push_back(std::exchange(record, {}));
    }
    if (records.empty()) return nullptr;
    return [this, records = std::move(records), system = cutter_.system()] {
      return parse(records, system);
    };
  }

  std::uint64_t bytes_read() const override { return cutter_.input().file().bytes_read(); }

  bool is_table() const override { return true; }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = cutter_.input().warnings();
    warnings.insert(warnings.end(), layout_.warnings.begin(), layout_.warnings.end());
    if (const auto warning = cutter_.page_warning()) warnings.push_back(*warning);
    return warnings;
  }

 private:
  struct Record {
    Place place;
    std::string text;
  };

  FeatureBatch parse(const std::vector<Record>& records, std::string_view system) const {
    BatchBuilder builder(name_, options_);
    RecordParser parser(layout_, options_, builder);
    for (const auto& [place, text] : records) {
      try {
        const bool is_valid = !spatial::find_json_fault(text);
        parser.add(place,
                   is_valid ? text : checked_json(with_nulls_for_non_finite(text).value_or(text)),
                   system);
        if (!is_valid) builder.warn(std::string(non_finite_warning));
      } catch (const Error& error) {
        builder.refuse(place, error);
      }
    }
    return builder.finish();
  }

  RecordCutter cutter_;
  std::string name_;
  RecordLayout layout_;
  const ReadOptions& options_;
};

}  // namespace

std::unique_ptr<FeatureSource> open_json_records(InputFile& file, const ReadOptions& options) {
  const int arrays = first_character(file.start()) == '{' ? max_arrays_tried : 0;
  // A reply may have coordinates of its own, such as the place that was asked about. So an object
  // is taken as a record first only if another follows it.
  const auto sample = [&](int array) {
    return sample_records({TextInput(file.head(), options.encoding), array});
  };
  const auto outermost = sample(0);
  if (!outermost) return nullptr;
  for (int attempt = outermost->size() > 1 ? arrays : 0; attempt <= arrays; ++attempt) {
    const int array = attempt == arrays ? 0 : attempt + 1;
    const auto records = array == 0 ? outermost : sample(array);
    if (!records) return nullptr;
    std::optional<RecordLayout> layout;
    try {
      layout = layout_of_records(*records, options);
    } catch (const Error& error) {
      throw_invalid_input(file.name(), error.what());
    }
    if (!layout) continue;
    return std::make_unique<JsonRecordsSource>(
        RecordCutter(TextInput(std::move(file), options.encoding), array), std::move(*layout),
        options);
  }
  return nullptr;
}

}  // namespace varve::datasets
