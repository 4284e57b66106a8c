#pragma once

#include <array>
#include <cstdint>
#include <osmium/memory/buffer.hpp>
#include <osmium/osm/object.hpp>

#include "datasets/osm/id_table.h"

namespace varve::datasets {

/// What has been seen of each OSM object, where one may come more than once: extracts overlap, and
/// Overpass repeats an object for each statement that prints it.
class SeenVersions {
 public:
  /// The memory must outlive this object.
  explicit SeenVersions(Spill* memory)
      : tables_{IdTable<SeenVersion>(memory), IdTable<SeenVersion>(memory),
                IdTable<SeenVersion>(memory)} {}

  /// Notes the object's version, and returns whether a higher one has been seen.
  bool is_outdated(const osmium::OSMObject& object);

  /// Notes the feature that a located object makes with these member ways, and returns whether
  /// it adds nothing to the last one of that object.
  bool is_repeat(const osmium::OSMObject& object, const osmium::memory::Buffer& member_ways);

  /// Whether a lower version of the object has made a feature that no longer stands. That is told
  /// once, and must be asked after `is_repeat`.
  bool voids_feature(const osmium::OSMObject& object);

 private:
  struct SeenVersion {
    std::uint32_t version : 31 = 0;  ///< As wide as libosmium's.
    bool has_void_feature : 1 = false;
    std::uint32_t digest = 0;  ///< Zero until it has made a feature.
  };

  SeenVersion& seen_version_of(const osmium::OSMObject& object);

  std::array<IdTable<SeenVersion>, 3> tables_;  // Nodes, ways and relations.
};

}  // namespace varve::datasets
