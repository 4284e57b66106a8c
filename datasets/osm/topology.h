#pragma once

#include <cstdint>
#include <osmium/memory/buffer.hpp>
#include <osmium/osm/node.hpp>
#include <osmium/osm/relation.hpp>
#include <osmium/osm/way.hpp>

#include "datasets/osm/id_table.h"

namespace varve::datasets {

/// Where the nodes and ways of an ingest lie, for the ways and relations that are made of them.
/// Keeping every way lets a file be read in one pass. For one thread at a time.
class Topology {
 public:
  /// The memory must outlive this object.
  explicit Topology(Spill* memory) : nodes_(memory), ways_(memory), way_locations_(memory) {}

  void add(std::int64_t node, osmium::Location location) {
    if (location.is_defined()) nodes_.put(node, location);
  }

  /// Gives a way the locations of its nodes, and returns whether it now has them all.
  bool locate(osmium::Way& way);

  /// Keeps a way that has been located, in the place of any other with its id.
  void add(const osmium::Way& way);

  /// Whether every member way has been kept.
  bool has_ways_of(const osmium::Relation& relation);

  /// Appends the member ways that have been kept, in order, with nothing but their locations.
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
