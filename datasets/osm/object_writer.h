#pragma once

#include <cstdint>
#include <osmium/memory/buffer.hpp>
#include <osmium/osm/node_ref.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace varve::datasets {

/// An OSM object being read from XML or JSON, where its parts may come in any order.
struct ObjectDraft {
  struct Member {
    osmium::item_type type;
    std::int64_t id;
    std::string role;

    /// The nodes of a member way, from Overpass's `out geom`.
    std::vector<osmium::NodeRef> nodes = {};
  };

  /// Resets the draft for a new object, keeping its allocations.
  void start(osmium::item_type new_type);

  osmium::item_type type = osmium::item_type::undefined;
  std::int64_t id = 0;
  std::uint32_t version = 0;  ///< Zero if it has none.
  bool is_visible = true;
  osmium::Location location;  ///< A node's location, or the `out center` of a way or a relation.
  std::vector<std::pair<std::string, std::string>> tags;
  std::vector<osmium::NodeRef> nodes;
  std::vector<Member> members;
};

/// Turns drafts into libosmium objects. An invalid draft throws an error without a file position.
class ObjectWriter {
 public:
  /// With `marks_long_text`, text that OSM does not allow becomes `long_text_mark`.
  explicit ObjectWriter(bool marks_long_text = false) : marks_long_text_(marks_long_text) {}

  /// A member way that carries its own nodes is written before the relation, as an untagged way.
  void write(const ObjectDraft& draft);

  std::size_t bytes() const { return objects_.committed(); }

  /// Returns the objects written since the last call, or an invalid buffer if there are none.
  osmium::memory::Buffer take();

 private:
  static constexpr std::size_t initial_bytes = 256 << 10;

  void write_way(const ObjectDraft& draft);
  void write_relation(const ObjectDraft& draft);

  bool marks_long_text_;
  osmium::memory::Buffer objects_{initial_bytes};
};

/// `undefined` unless it is `node`, `way` or `relation`.
osmium::item_type osm_type_named(std::string_view name);

/// Returns an invalid location if the coordinates are out of range.
osmium::Location location_at(double lon, double lat);

/// Throws if an Overpass remark reports a runtime error, which means that the download is
/// incomplete.
void check_remark(std::string_view remark);

inline constexpr std::string_view server_error_refusal =
    "the download is incomplete: the server has ended it with an error";

}  // namespace varve::datasets
