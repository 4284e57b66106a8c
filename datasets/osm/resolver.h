#pragma once

#include <cstddef>
#include <osmium/memory/buffer.hpp>
#include <utility>

#include "datasets/osm/seen_versions.h"
#include "datasets/osm/topology.h"
#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// Looks up the parts of each OSM object of an ingest. An object whose parts are not all known
/// waits, so objects may come in any order and from any of the files.
///
/// What is ready goes to a buffer of work for `build_features`. For one thread at a time.
class Resolver {
 public:
  static constexpr std::size_t initial_bytes = 64 << 10;

  /// Both must outlive the resolver. The memory is for what grows with the number of objects.
  Resolver(const ReadOptions& options, Spill* memory)
      : options_(options), topology_(memory), seen_versions_(memory) {}

  /// `may_repeat` says whether this file's objects can come again, in it or in another.
  void start_file(bool may_repeat);

  void take(osmium::OSMObject& object, osmium::memory::Buffer& work);

  /// Takes a node that is to make no feature.
  void locate(std::int64_t node, osmium::Location location) { topology_.add(node, location); }

  /// Takes an object that has waited. On its last chance it is taken with the parts that it has.
  void retake(osmium::OSMObject& object, osmium::memory::Buffer& work, bool is_last_chance);

  // For `retake`, which must have had the ways before the relations are asked for.
  osmium::memory::Buffer waiting_ways() { return std::exchange(ways_, new_buffer()); }
  osmium::memory::Buffer waiting_relations() { return std::exchange(relations_, new_buffer()); }

 private:
  static osmium::memory::Buffer new_buffer() { return osmium::memory::Buffer(initial_bytes); }

  void wait(const osmium::OSMObject& object);
  void pass_on(const osmium::OSMObject& object, osmium::memory::Buffer& work);
  void withdraw_older(const osmium::OSMObject& object, osmium::memory::Buffer& work);

  const ReadOptions& options_;
  Topology topology_;
  SeenVersions seen_versions_;
  std::size_t files_ = 0;
  bool may_repeat_ = false;
  osmium::memory::Buffer ways_ = new_buffer();
  osmium::memory::Buffer relations_ = new_buffer();
  osmium::memory::Buffer member_ways_ = new_buffer();  // Of the relation at hand.
};

}  // namespace varve::datasets
