#pragma once

#include <cstddef>
#include <cstdint>
#include <osmium/memory/buffer.hpp>
#include <string_view>
#include <vector>

#include "datasets/osm/object_spool.h"
#include "datasets/osm/osm_file.h"
#include "spatial/write/side_trees.h"

namespace varve::datasets {

/// The objects of a change file. They are all read before any is applied, since what the file is,
/// and so which rules hold, may show only at its end.
class ChangeFile {
 public:
  /// What the file's versions say of it, when they are compared with those in a store.
  struct Survey {
    bool is_edit = false;

    /// It deletes an outdated version of an object. A diff that follows the store never does, so
    /// this one is old, or is that of another extract.
    bool is_behind = false;

    /// Objects that differ from the stored ones at the same version, if it is not an edit.
    std::uint64_t differing = 0;
  };

  /// Reads the whole of `file`. `memory` must outlive this object.
  ChangeFile(OsmFile& file, Spill* memory);

  std::uint64_t objects() const { return objects_; }

  /// Throws `invalid_input`, with the file's `name`, for an edit of outdated objects, or
  /// one that gives a way an unknown node.
  Survey survey(const spatial::SideView& sides, const Reader& features,
                std::string_view name) const;

  /// Has `read` give the deletions last: of relations, then ways, then nodes. Whether an object is
  /// still used is then known when its deletion is recorded.
  void put_deletions_last() { passes_ = 4; }

  /// Returns the next objects, or an invalid buffer at the end. Valid as long as this object.
  osmium::memory::Buffer read();

 private:
  void require_nodes_of_ways(const spatial::SideView& sides, std::string_view name) const;
  osmium::memory::Buffer buffer(std::size_t position) const;

  ObjectSpool spool_;
  std::vector<std::size_t> ends_;  // Of the buffers that the file gave.
  std::uint64_t objects_ = 0;
  bool is_marked_as_edit_ = false;
  std::size_t passes_ = 1;
  std::size_t buffers_read_ = 0;
};

}  // namespace varve::datasets
