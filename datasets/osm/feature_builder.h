#pragma once

#include <osmium/area/assembler_config.hpp>
#include <osmium/memory/buffer.hpp>
#include <osmium/osm/node.hpp>
#include <osmium/osm/relation.hpp>
#include <osmium/osm/way.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/feature_source.h"
#include "spatial/id_keys.h"

namespace varve::datasets {

/// Makes one feature of each OSM object, or counts the reason why it cannot.
class FeatureBuilder {
 public:
  explicit FeatureBuilder(const ReadOptions& options);

  void add(const osmium::Node& node);

  /// The way must have been given those of its locations that are known.
  void add(const osmium::Way& way);

  /// `ways` are those of its member ways that are to be used, in order.
  void add(const osmium::Relation& relation, const std::vector<const osmium::Way*>& ways);

  Parcel finish() { return std::move(parcel_); }

 private:
  // These add to `outline_`, or return false and leave it as it was.
  bool trace_line(const osmium::Way& way);
  bool trace_route(const std::vector<const osmium::Way*>& ways);
  template <class... Input>
  bool assemble(bool may_be_single, const Input&... input);

  void trace_ring(const osmium::NodeRefList& ring);

  /// Stores `outline_` with the object's tags, less the one with the key `omitted`.
  void store(spatial::IdFamily family, const osmium::OSMObject& object,
             const char* omitted = nullptr);
  void skip(const char* reason) { ++parcel_.skipped[reason]; }

  ReadOptions options_;
  osmium::area::AssemblerConfig config_;
  osmium::memory::Buffer areas_;
  Outline outline_;
  std::string properties_;
  Parcel parcel_;
};

}  // namespace varve::datasets
