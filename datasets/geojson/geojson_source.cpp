#include "datasets/geojson/geojson_source.h"

#include <fmt/core.h>

#include <utility>

#include "datasets/geojson/feature_parser.h"
#include "datasets/geojson/json_stream.h"

namespace varve::datasets {
namespace {

/// The text that one task parses: enough to be worth handing over, little enough for the cache.
constexpr std::size_t task_bytes = 256 << 10;

/// Starts each text of RFC 8142.
constexpr char record_separator = '\x1e';

/// Walks the outermost levels of the file, and cuts out one object at a time for the parser.
///
/// The members of an object come in any order, so what it is shows only at its end. All of them are
/// collected but the elements of "features", which go out one by one as they come.
class GeoJsonSource final : public FeatureSource {
 public:
  GeoJsonSource(InputFile file, const ReadOptions& options)
      : stream_(std::move(file)), options_(options) {}

  Task next() override {
    if (fault_) std::rethrow_exception(fault_);
    try {
      while (texts_.bytes.size() < task_bytes && step()) {
      }
    } catch (const Error&) {
      if (texts_.pieces.empty()) throw;
      fault_ = std::current_exception();  // Its cause may lie in what has been cut out before it.
    }
    if (texts_.pieces.empty()) return nullptr;
    texts_.file = stream_.input().file().name();
    return [texts = std::exchange(texts_, {}), options = options_]() mutable {
      return parse_features(std::move(texts), options);
    };
  }

  std::uint64_t bytes_read() const override { return stream_.input().file().bytes_read(); }

  std::vector<std::string> warnings() const override { return stream_.input().warnings(); }

 private:
  enum class Place : std::uint8_t { outside, in_object, in_features, in_bare_array };

  /// False at the end of the file.
  bool step() {
    if (place_ == Place::outside) return start_text();
    if (place_ == Place::in_object) {
      take_member();
    } else {
      take_element();
    }
    return true;
  }

  bool start_text() {
    while (stream_.take(record_separator)) {
    }
    if (!stream_.peek()) return false;
    if (stream_.take('[')) {
      if (!stream_.take(']')) place_ = Place::in_bare_array;
      return true;
    }
    stream_.expect('{', "a GeoJSON object");
    object_ = "{";
    object_line_ = line_in_object_ = stream_.line();
    has_features_ = is_feature_ = false;
    place_ = Place::in_object;
    if (stream_.take('}')) end_object();
    return true;
  }

  void take_member() {
    if (stream_.peek() != '"') stream_.fail_expecting("a name in double quotes");
    const std::size_t name = copy_value();
    const bool is_type = std::string_view(object_).substr(name) == R"("type")";
    const bool is_features =
        std::string_view(object_).substr(name) == R"("features")" && !is_feature_;
    stream_.expect(':', "':'");
    object_ += ':';
    if (is_features && stream_.take('[')) {
      object_ += "[]";
      has_features_ = true;
      place_ = Place::in_features;
      if (!stream_.take(']')) return;
    } else {
      const std::size_t value = copy_value();
      if (is_type) is_feature_ = std::string_view(object_).substr(value) == R"("Feature")";
    }
    end_member();
  }

  /// Returns where the value starts. A feature's lines stay in step with the file's, for messages.
  std::size_t copy_value() {
    stream_.peek();
    if (!has_features_) object_.append(stream_.line() - line_in_object_, '\n');
    const std::size_t start = object_.size();
    stream_.take_value(object_);
    line_in_object_ = stream_.line();
    return start;
  }

  void end_member() {
    place_ = Place::in_object;
    if (stream_.take(',')) {
      object_ += ',';
      return;
    }
    stream_.expect('}', "',' or '}'");
    end_object();
  }

  void end_object() {
    const std::size_t offset = texts_.bytes.size();
    object_ += '}';
    texts_.bytes = offset == 0 ? std::move(object_) : std::move(texts_.bytes) + object_;
    add_piece(offset, object_line_, has_features_ ? 0 : ++features_);
    stream_.take(',');  // Lines that were picked out of a collection still end in one.
    place_ = Place::outside;
  }

  void take_element() {
    stream_.peek();
    const std::uint64_t line = stream_.line();
    const std::size_t offset = texts_.bytes.size();
    stream_.take_value(texts_.bytes);
    add_piece(offset, line, ++features_);
    if (stream_.take(',')) return;
    stream_.expect(']', "',' or ']' after a feature");
    if (place_ == Place::in_features) {
      end_member();
    } else {
      place_ = Place::outside;
    }
  }

  void add_piece(std::size_t offset, std::uint64_t line, std::uint64_t feature) {
    texts_.pieces.push_back({offset, texts_.bytes.size() - offset, line, feature});
  }

  JsonStream stream_;
  ReadOptions options_;
  Place place_ = Place::outside;
  FeatureTexts texts_;
  std::uint64_t features_ = 0;
  std::exception_ptr fault_;

  // The outermost object, so far.
  std::string object_;
  std::uint64_t object_line_ = 0;
  std::uint64_t line_in_object_ = 0;
  bool has_features_ = false;
  bool is_feature_ = false;  // Then "features" is just a foreign member.
};

}  // namespace

std::unique_ptr<FeatureSource> open_geojson(InputFile file, const ReadOptions& options) {
  return std::make_unique<GeoJsonSource>(std::move(file), options);
}

}  // namespace varve::datasets
