#include "datasets/osm/resolver.h"

#include "datasets/osm/tagging.h"

namespace varve::datasets {
namespace {

void copy(const osmium::OSMObject& object, osmium::memory::Buffer& buffer) {
  buffer.add_item(object);
  buffer.commit();
}

}  // namespace

void Resolver::start_file(bool may_repeat) {
  ++files_;
  may_repeat_ = may_repeat;
}

void Resolver::restart_with_repeats() {
  may_repeat_ = true;
  ways_ = new_spool();
  relations_ = new_spool();
}

void Resolver::take(osmium::OSMObject& object, osmium::memory::Buffer& work) {
  if (object.type() != osmium::item_type::node) {
    // After the first file, ways and relations always wait: this file may still bring different
    // nodes under ids that an earlier file used.
    return files_ > 1 ? wait(object) : retry(object, work, false);
  }
  if (may_repeat_ && seen_versions_.is_outdated(object)) return;
  locate(object.id(), static_cast<const osmium::Node&>(object).location());
  if (options_.all_nodes || !object.tags().empty()) pass_on(object, work);
  withdraw_older(object, work);
}

void Resolver::retry(osmium::OSMObject& object, osmium::memory::Buffer& work, bool is_last_chance) {
  if (may_repeat_ && seen_versions_.is_outdated(object)) return;
  if (object.type() == osmium::item_type::way) {
    auto& way = static_cast<osmium::Way&>(object);
    const bool is_complete = topology_.locate(way);
    if (!is_complete && !is_last_chance) return wait(object);
    if (is_complete || options_.keep_incomplete) topology_.add(way);
    if (object.tags().empty()) return withdraw_older(object, work);
  } else if (kind_of_relation(object.tags()) != RelationKind::other) {
    const auto& relation = static_cast<const osmium::Relation&>(object);
    if (!is_last_chance && !topology_.has_ways_of(relation)) return wait(object);
    topology_.copy_ways_of(relation, member_ways_);
  }
  pass_on(object, work);
  withdraw_older(object, work);
}

void Resolver::wait(const osmium::OSMObject& object) {
  (object.type() == osmium::item_type::way ? ways_ : relations_)->add(object);
}

void Resolver::pass_on(const osmium::OSMObject& object, osmium::memory::Buffer& work) {
  if (!may_repeat_ || !seen_versions_.is_repeat(object, member_ways_)) {
    // The ingest's conditions may keep the new feature from replacing the old one.
    if (options_.selects()) withdraw_older(object, work);
    work.add_buffer(member_ways_);
    copy(object, work);
  }
  member_ways_.clear();
}

void Resolver::withdraw_older(const osmium::OSMObject& object, osmium::memory::Buffer& work) {
  if (!may_repeat_ || options_.new_ids || !seen_versions_.obsoletes_feature(object)) return;
  work.add_item(object).set_visible(false);
  work.commit();
}

}  // namespace varve::datasets
