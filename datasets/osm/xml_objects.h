#pragma once

#include <cstdint>
#include <osmium/memory/buffer.hpp>
#include <osmium/osm/node_ref.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace varve::datasets {

/// Makes OSM objects of the elements of an XML file. What is wrong with them throws, with no place.
///
/// libosmium's own XML parser cannot serve: it names no line, loads what an editor has deleted and
/// what Overpass has given up on, and loses the nodes of a way that come after a tag.
class XmlObjects {
 public:
  /// Names and values in turn, and then null.
  using Attributes = const char* const*;

  void start(std::string_view element, Attributes attributes);
  void end();
  void text(std::string_view piece);

  bool empty() const { return objects_.committed() == 0; }
  osmium::memory::Buffer take() {
    return std::exchange(objects_, osmium::memory::Buffer(initial_bytes));
  }

 private:
  static constexpr std::size_t initial_bytes = 256 << 10;

  struct Member {
    osmium::item_type type;
    std::int64_t id;
    std::string role;
  };

  struct Edition {
    osmium::item_type type = osmium::item_type::undefined;
    std::int64_t id = 0;
    std::string version;
  };

  void start_object(std::string_view element, Attributes attributes);
  void start_child(std::string_view element, Attributes attributes);
  void build_object();

  int depth_ = 0;
  bool is_in_remark_ = false;
  std::string remark_;
  Edition last_;  // Of the object last started. A history has its versions one after another.
  osmium::memory::Buffer objects_{initial_bytes};

  // The object being read, whose children may come in any order.
  osmium::item_type type_ = osmium::item_type::undefined;
  osmium::Location location_;
  std::vector<std::pair<std::string, std::string>> tags_;
  std::vector<osmium::NodeRef> nodes_;
  std::vector<Member> members_;
};

}  // namespace varve::datasets
