#pragma once

#include <string>
#include <string_view>

#include "datasets/input/xml_stream.h"
#include "datasets/osm/object_writer.h"
#include "datasets/osm/osm_file.h"
#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// Builds OSM objects from XML parser events. Invalid input throws an error without a file
/// position.
///
/// libosmium's XML parser is not used: it reports no line numbers, loads objects that an editor has
/// deleted, accepts Overpass downloads that ended in an error, and loses way nodes that follow a
/// tag.
class XmlObjects final : public XmlHandler {
 public:
  /// In a change file, a deletion becomes an object that is not visible.
  explicit XmlObjects(const ReadOptions& options)
      : is_change_(options.is_change), writer_(options.skip_invalid) {}

  void start(std::string_view element, Attributes attributes) override;
  void end() override;
  void text(std::string_view piece) override;

  bool empty() const { return writer_.bytes() == 0; }
  osmium::memory::Buffer take() { return writer_.take(); }
  const OsmState& state() const { return state_; }
  const EditorMarks& editor_marks() const { return editor_marks_; }

 private:
  void start_root(std::string_view element, Attributes attributes);
  void start_section(std::string_view element, Attributes attributes);
  int object_depth() const { return is_change_ ? 3 : 2; }
  void start_object(std::string_view element, Attributes attributes);
  void start_child(std::string_view element, Attributes attributes);

  bool is_change_;
  // The open section of a change file: create, modify, delete, or an ignored element.
  std::string section_;
  OsmState state_;
  EditorMarks editor_marks_;
  int depth_ = 0;
  bool is_in_remark_ = false;
  std::string remark_;
  ObjectDraft draft_;  // Its type is `undefined` between objects.
  std::size_t parts_ = 0;
  std::size_t text_size_ = 0;
  ObjectWriter writer_;
};

}  // namespace varve::datasets
