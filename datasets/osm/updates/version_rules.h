#pragma once

#include <cstdint>
#include <optional>
#include <osmium/osm/object.hpp>

#include "datasets/osm/updates/records.h"

// Decides whether an object of a file takes the place of the stored one. A higher version always
// does, and a lower one never. An equal version needs care, because the change files of a regional
// extract are derived from two of its states. An object that leaves the region is "deleted" at the
// version that it has, and one that enters is "modified" at the version that it has. Where the
// store has several extracts, an object on a border is in more than one. So the store counts the
// holders of each object's latest version, and deletes the object when the last holder has.

namespace varve::datasets {

struct FileRules {
  enum class Kind : std::uint8_t {
    extract,
    diff,
    /// A diff after a gap, in a store of several extracts. It will be applied again once the gap is
    /// filled, so it must not be counted yet.
    early_diff,
    /// An editor's file. Its objects have the versions that were edited.
    edit,
  };

  Kind kind = Kind::extract;

  /// For an extract: the store had OSM objects before this load.
  bool replaces_equal_versions = false;

  /// Whether an object at the stored version gains a holder.
  bool adds_holders = false;

  /// The most extracts that can hold an object. A count above it comes from files that overlap.
  std::uint8_t extracts = 1;

  /// For an edit: the deletion of an object that is still used is skipped, and not refused.
  bool keeps_used = false;
};

/// Brings `state`, which is empty for an unknown object, up to date with `object`. Returns whether
/// the object takes the place of the stored one. Otherwise only the holders can have changed.
bool supersedes(const osmium::OSMObject& object, std::optional<ObjectState>& state,
                const FileRules& rules);

}  // namespace varve::datasets
