#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <map>
#include <string>
#include <utility>

#include "datasets/geojson/feature_parser.h"
#include "datasets/input/json_stream.h"

namespace varve::datasets {

/// Walks the outermost levels of a GeoJSON file, and cuts out one object at a time for the parser.
///
/// The members of an object come in any order, so what it is shows only at its end. All of them are
/// collected but the elements of "features", which go out one by one as they come.
class FeatureCutter {
 public:
  /// The systems that collections name, by how many collections come before each.
  using Systems = std::map<std::uint64_t, std::string>;

  /// `systems` are those that an earlier walk of the file has found.
  FeatureCutter(TextInput input, Systems systems)
      : stream_(std::move(input)), systems_(std::move(systems)) {}

  /// Takes each line for a feature, so that one with a lost bracket does not swallow the rest.
  void cut_at_lines() { cuts_at_lines_ = true; }

  /// The work of one task; no pieces at the end of the file.
  FeatureTexts next();

  const TextInput& input() const { return stream_.input(); }
  const Systems& systems() const { return systems_; }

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

  // The outermost object, so far.
  std::string object_;
  std::uint64_t object_line_ = 0;
  std::uint64_t line_in_object_ = 0;
  std::string crs_;     // The text of that member.
  std::string system_;  // What its features are taken to be in.
  bool has_features_ = false;
  bool is_feature_ = false;  // Then "features" is just a foreign member.
};

}  // namespace varve::datasets
