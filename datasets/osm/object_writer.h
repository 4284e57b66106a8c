#pragma once

#include <cstdint>
#include <osmium/memory/buffer.hpp>
#include <osmium/osm/node_ref.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace varve::datasets {

/// An OSM object while a text file is read, in which its parts may come in any order.
struct ObjectDraft {
  struct Member {
    osmium::item_type type;
    std::int64_t id;
    std::string role;
    std::vector<osmium::NodeRef> nodes = {};  ///< Of a way, from Overpass's `out geom`.
  };

  /// Uses the memory of the last object again.
  void start(osmium::item_type new_type);

  osmium::item_type type = osmium::item_type::undefined;
  std::int64_t id = 0;
  std::uint32_t version = 0;  ///< Zero if it has none.
  bool is_visible = true;
  osmium::Location location;  ///< Of a way or a relation, from Overpass's `out center`.
  std::vector<std::pair<std::string, std::string>> tags;
  std::vector<osmium::NodeRef> nodes;
  std::vector<Member> members;
};

/// Turns drafts into libosmium's objects. What is wrong with one throws, with no place.
class ObjectWriter {
 public:
  /// Only a change file may have several versions of an object.
  explicit ObjectWriter(bool is_change = false) : is_change_(is_change) {}

  /// A member that brings its nodes goes first, as a way without tags.
  void write(const ObjectDraft& draft);

  std::size_t bytes() const { return objects_.committed(); }

  /// An invalid buffer if there are none.
  osmium::memory::Buffer take();

 private:
  static constexpr std::size_t initial_bytes = 256 << 10;

  void write_way(const ObjectDraft& draft);
  void write_relation(const ObjectDraft& draft);

  bool is_change_;
  osmium::memory::Buffer objects_{initial_bytes};
  ObjectDraft last_;  // Its type, id and version. A history has an object's one after another.
};

/// `undefined` unless it is `node`, `way` or `relation`.
osmium::item_type osm_type_named(std::string_view name);

/// Not valid if it is off the globe.
osmium::Location location_at(double lon, double lat);

/// Throws if a server's remark says that it has given up part of the way.
void check_remark(std::string_view remark);

inline constexpr std::string_view server_error_refusal =
    "the download is incomplete: the server has ended it with an error";

}  // namespace varve::datasets
