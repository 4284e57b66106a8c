#pragma once

#include <string>
#include <string_view>

#include "datasets/osm/object_writer.h"
#include "varve/datasets.h"

namespace varve::datasets {

/// Makes OSM objects of the elements of an XML file. What is wrong with them throws, with no place.
///
/// libosmium's own XML parser cannot serve: it names no line, loads what an editor has deleted and
/// what Overpass has given up on, and loses the nodes of a way that come after a tag.
class XmlObjects {
 public:
  /// Names and values in turn, and then null.
  using Attributes = const char* const*;

  /// In a change file, what is deleted becomes an object that is not visible.
  explicit XmlObjects(bool is_change) : is_change_(is_change), writer_(is_change) {}

  void start(std::string_view element, Attributes attributes);
  void end();
  void text(std::string_view piece);

  bool empty() const { return writer_.bytes() == 0; }
  osmium::memory::Buffer take() { return writer_.take(); }
  const OsmState& state() const { return state_; }

 private:
  void start_root(std::string_view element, Attributes attributes);
  void start_section(std::string_view element, Attributes attributes);
  int object_depth() const { return is_change_ ? 3 : 2; }
  void start_object(std::string_view element, Attributes attributes);
  void start_child(std::string_view element, Attributes attributes);

  bool is_change_;
  std::string section_;  // Of a change file: create, modify, delete, or what is passed over.
  OsmState state_;
  int depth_ = 0;
  bool is_in_remark_ = false;
  std::string remark_;
  ObjectDraft draft_;  // Of no type outside an object.
  std::size_t parts_ = 0;
  std::size_t text_size_ = 0;
  ObjectWriter writer_;
};

}  // namespace varve::datasets
