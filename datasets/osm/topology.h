#pragma once

#include <cstdint>
#include <osmium/memory/buffer.hpp>
#include <osmium/osm/node.hpp>
#include <osmium/osm/relation.hpp>
#include <osmium/osm/way.hpp>

#include "datasets/osm/id_table.h"

namespace varve::datasets {

/// Holds the locations of all nodes and ways of an ingest, for the ways and relations that refer to
/// them. Keeping every way lets a file be read in one pass. Not thread-safe.
class Topology {
 public:
  /// The memory must outlive this object.
  explicit Topology(Spill* memory) : nodes_(memory), ways_(memory), way_locations_(memory) {}

  void add(std::int64_t node, osmium::Location location) {
    if (location.is_defined()) nodes_.put(node, location);
  }

  /// Fills in the known locations of a way's nodes, and returns whether every node now has one.
  bool locate(osmium::Way& way);

  /// Stores a way's locations after `locate`, replacing any stored way with the same id.
  void add(const osmium::Way& way);

  /// Whether every member way of the relation is stored.
  bool has_ways_of(const osmium::Relation& relation);

  /// Appends the stored member ways to `out`, in the relation's order, with only their ids and
  /// locations.
  void copy_ways_of(const osmium::Relation& relation, osmium::memory::Buffer& out);

 private:
  struct Stretch {
    std::uint64_t first;
    std::uint64_t size;
  };

  IdTable<osmium::Location> nodes_;
  IdTable<Stretch> ways_;
  SpilledArray<osmium::Location> way_locations_;
};

}  // namespace varve::datasets
