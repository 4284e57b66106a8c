#pragma once

#include <array>
#include <cstdint>
#include <osmium/memory/buffer.hpp>
#include <osmium/osm/object.hpp>

#include "datasets/osm/id_table.h"

namespace varve::datasets {

/// Remembers the highest version of each OSM object and a digest of its feature, to drop duplicates
/// and outdated versions. Extracts overlap, and Overpass repeats an object for each statement that
/// prints it.
class SeenVersions {
 public:
  /// The memory must outlive this object.
  explicit SeenVersions(Spill* memory)
      : tables_{IdTable<SeenVersion>(memory), IdTable<SeenVersion>(memory),
                IdTable<SeenVersion>(memory)} {}

  /// Notes the object's version, and returns whether a higher one has been seen.
  bool is_outdated(const osmium::OSMObject& object);

  /// Records a digest of the feature that a resolved object makes with these member ways. Returns
  /// true if the object adds nothing to its previous occurrence, and so can be dropped.
  bool is_repeat(const osmium::OSMObject& object, const osmium::memory::Buffer& member_ways);

  /// Whether a lower version of the object made a feature that is now obsolete. Returns true only
  /// once for each such feature. Call it after `is_repeat`.
  bool obsoletes_feature(const osmium::OSMObject& object);

 private:
  struct SeenVersion {
    std::uint32_t version : 31 = 0;  ///< As wide as libosmium's.
    bool has_void_feature : 1 = false;
    std::uint32_t digest = 0;  ///< Zero until the object has made a feature.
  };

  SeenVersion& seen_version_of(const osmium::OSMObject& object);

  std::array<IdTable<SeenVersion>, 3> tables_;  // Nodes, ways and relations.
};

}  // namespace varve::datasets
