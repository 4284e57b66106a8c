#include "datasets/osm/seen_versions.h"

#include <algorithm>
#include <functional>
#include <osmium/osm/node.hpp>
#include <osmium/osm/way.hpp>
#include <string>
#include <utility>

#include "datasets/osm/overpass.h"

namespace varve::datasets {
namespace {

void append_location(std::string& out, osmium::Location location) {
  out.append(reinterpret_cast<const char*>(&location), sizeof location);
}

void append_locations(std::string& out, const osmium::Way& way) {
  for (const osmium::NodeRef& node : way.nodes()) append_location(out, node.location());
}

/// Hashes the locations and tags that make up the object's feature. Never returns zero.
std::uint32_t digest_of(const osmium::OSMObject& object,
                        const osmium::memory::Buffer& member_ways) {
  std::string content;
  append_location(content, object.type() == osmium::item_type::node
                               ? static_cast<const osmium::Node&>(object).location()
                               : center_of(object).value_or(osmium::Location()));
  if (object.type() == osmium::item_type::way)
    append_locations(content, static_cast<const osmium::Way&>(object));
  for (const osmium::Way& way : member_ways.select<osmium::Way>()) append_locations(content, way);
  const std::hash<std::string> hash;
  // Tags are summed, since programs write them in different orders.
  std::size_t sum = hash(content);
  for (const osmium::Tag& tag : object.tags())
    sum += hash(content.assign(tag.key()).append(1, '\0').append(tag.value()));
  return std::max(static_cast<std::uint32_t>(sum), 1U);
}

}  // namespace

bool SeenVersions::is_outdated(const osmium::OSMObject& object) {
  if (object.version() == 0) return false;
  SeenVersion& seen = seen_version_of(object);
  if (object.version() <= seen.version) return object.version() < seen.version;
  seen.has_void_feature = seen.digest != 0 && seen.version != 0;
  seen.version = object.version() & INT32_MAX;
  return false;
}

bool SeenVersions::is_repeat(const osmium::OSMObject& object,
                             const osmium::memory::Buffer& member_ways) {
  SeenVersion& seen = seen_version_of(object);
  const bool is_skeleton = object.tags().empty() && object.version() == 0 && object.id() > 0;
  if (is_skeleton && seen.digest != 0) return true;
  const std::uint32_t digest = digest_of(object, member_ways);
  if (std::exchange(seen.digest, digest) != digest) return false;
  seen.has_void_feature = false;
  return true;
}

bool SeenVersions::obsoletes_feature(const osmium::OSMObject& object) {
  SeenVersion& seen = seen_version_of(object);
  if (!seen.has_void_feature) return false;
  seen.has_void_feature = false;
  if (object.tags().empty()) seen.digest = 0;
  return true;
}

SeenVersions::SeenVersion& SeenVersions::seen_version_of(const osmium::OSMObject& object) {
  IdTable<SeenVersion>& table = tables_[osmium::item_type_to_nwr_index(object.type())];
  if (table.find(object.id()) == nullptr) table.put(object.id(), {});
  return *table.find(object.id());
}

}  // namespace varve::datasets
