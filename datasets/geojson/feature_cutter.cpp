#include "datasets/geojson/feature_cutter.h"

#include <algorithm>

#include "datasets/geojson/geojson_object.h"
#include "datasets/input/server_replies.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

/// Precedes each JSON text in a GeoJSON text sequence (RFC 8142).
constexpr char record_separator = '\x1e';

}  // namespace

FeatureTexts FeatureCutter::next() {
  if (fault_) std::rethrow_exception(fault_);
  try {
    while (texts_.bytes.size() < task_bytes && step()) {
    }
  } catch (const Error&) {
    if (texts_.pieces.empty()) throw;
    // Throw on the next call: the real cause may be in a piece already cut, so parse those first.
    fault_ = std::current_exception();
  }
  texts_.are_lines = cuts_at_lines_;
  texts_.file = input().file().name();
  return std::exchange(texts_, {});
}

/// False at the end of the file.
bool FeatureCutter::step() {
  if (level_ == Level::outside) return start_text();
  if (level_ == Level::in_object) {
    take_member();
  } else {
    take_element();
  }
  return true;
}

bool FeatureCutter::start_text() {
  while (stream_.take(record_separator)) {
  }
  if (!stream_.peek()) return false;
  if (cuts_at_lines_) {
    take_line();
    return true;
  }
  crs_.clear();
  system_.clear();
  if (stream_.take('[')) {
    if (!stream_.take(']')) level_ = Level::in_bare_array;
    return true;
  }
  stream_.expect('{', "a GeoJSON object");
  object_ = "{";
  object_line_ = line_in_object_ = stream_.line();
  has_features_ = is_feature_ = false;
  level_ = Level::in_object;
  if (stream_.take('}')) end_object();
  return true;
}

void FeatureCutter::take_line() {
  const std::size_t offset = texts_.bytes.size();
  stream_.take_line(texts_.bytes);
  texts_.bytes.resize(std::max(texts_.bytes.find_last_not_of(", \t\r") + 1, offset));
  add_piece(offset, {stream_.line(), ++features_});
}

void FeatureCutter::take_member() {
  const std::string name = stream_.take_name();
  object_.append(1, '"').append(name).append("\":");
  if (name == "features" && !is_feature_ && stream_.take('[')) {
    start_features();
    if (!stream_.take(']')) return;
  } else {
    const std::size_t start = copy_value();
    const std::string_view value = std::string_view(object_).substr(start);
    if (name == "type") is_feature_ = value == R"("Feature")";
    if (name == "crs") crs_ = value;
  }
  end_member();
}

void FeatureCutter::start_features() {
  object_ += "[]";
  has_features_ = true;
  features_before_ = features_;
  level_ = Level::in_features;
  note_system();
  if (const auto known = systems_.find(collections_); known != systems_.end())
    system_ = known->second;
}

void FeatureCutter::note_system() {
  if (!crs_.empty()) systems_[collections_] = system_named_by(std::exchange(crs_, {}));
}

/// Appends the next value to `object_`, and returns its offset there. Line breaks are preserved in
/// a feature, so that errors give the right line of the file.
std::size_t FeatureCutter::copy_value() {
  stream_.peek();
  if (!has_features_) object_.append(stream_.line() - line_in_object_, '\n');
  const std::size_t start = object_.size();
  stream_.take_value(object_);
  line_in_object_ = stream_.line();
  return start;
}

void FeatureCutter::end_member() {
  if (object_.size() > JsonStream::max_value_size) stream_.fail_too_long(object_line_);
  level_ = Level::in_object;
  if (stream_.take(',')) {
    object_ += ',';
    return;
  }
  stream_.expect('}', "',' or '}'");
  end_object();
}

void FeatureCutter::end_object() {
  const std::size_t offset = texts_.bytes.size();
  object_ += '}';
  if (has_features_ && !page_warning_ && !spatial::find_json_fault(object_))
    page_warning_ = cut_page_warning(JsonView(checked_json(object_)), features_ - features_before_);
  texts_.bytes = offset == 0 ? std::move(object_) : std::move(texts_.bytes) + object_;
  add_piece(offset, {object_line_, has_features_ ? 0 : ++features_});
  if (has_features_) {
    note_system();
    ++collections_;
  }
  stream_.take(',');  // Lines copied out of a collection still end in a comma.
  level_ = Level::outside;
}

void FeatureCutter::take_element() {
  stream_.peek();
  const std::uint64_t line = stream_.line();
  const std::size_t offset = texts_.bytes.size();
  stream_.take_value(texts_.bytes);
  add_piece(offset, {line, ++features_});
  if (stream_.take(',')) return;
  stream_.expect(']', "',' or ']' after a feature");
  if (level_ == Level::in_features) {
    end_member();
  } else {
    level_ = Level::outside;
  }
}

void FeatureCutter::add_piece(std::size_t offset, Place place) {
  texts_.pieces.push_back({offset, texts_.bytes.size() - offset, place, system_});
}

}  // namespace varve::datasets
