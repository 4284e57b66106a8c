#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "datasets/geojson/feature_parser.h"
#include "datasets/input/json_stream.h"

namespace varve::datasets {

/// Scans the outermost levels of a GeoJSON file, and cuts out the text of one object at a time for
/// the parser.
///
/// Members come in any order, so an object's type may be known only at its end. The cutter buffers
/// all members except the elements of "features", which it emits one by one as it meets them.
class FeatureCutter {
 public:
  /// The coordinate system that each collection names, keyed by the collection's position in the
  /// file.
  using Systems = std::map<std::uint64_t, std::string>;

  /// `systems` comes from an earlier pass over the file, and may be empty.
  FeatureCutter(TextInput input, Systems systems)
      : stream_(std::move(input)), systems_(std::move(systems)) {}

  /// Treats each line as one feature, so that a line with a missing bracket cannot swallow the
  /// rest.
  void cut_at_lines() { cuts_at_lines_ = true; }

  /// Returns the texts for one pipeline task, or no pieces at the end of the file.
  FeatureTexts next();

  const TextInput& input() const { return stream_.input(); }
  const Systems& systems() const { return systems_; }

  /// Set by the first collection that says that it is only a part of the matches.
  const std::optional<std::string>& page_warning() const { return page_warning_; }

 private:
  enum class Level : std::uint8_t { outside, in_object, in_features, in_bare_array };

  bool step();
  bool start_text();
  void take_line();
  void take_member();
  void start_features();
  std::size_t copy_value();
  void end_member();
  void end_object();
  void take_element();
  void note_system();
  void add_piece(std::size_t offset, Place place);

  JsonStream stream_;
  Systems systems_;
  bool cuts_at_lines_ = false;
  Level level_ = Level::outside;
  FeatureTexts texts_;
  std::uint64_t features_ = 0;
  std::uint64_t collections_ = 0;
  std::exception_ptr fault_;
  std::optional<std::string> page_warning_;

  // The text of the current top-level object, as far as it has been read.
  std::string object_;
  std::uint64_t features_before_ = 0;
  std::uint64_t object_line_ = 0;
  std::uint64_t line_in_object_ = 0;
  std::string crs_;     // The text of its "crs" member.
  std::string system_;  // The coordinate system of its features.
  bool has_features_ = false;
  bool is_feature_ = false;  // In a Feature, "features" is just a foreign member.
};

}  // namespace varve::datasets
