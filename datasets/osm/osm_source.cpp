#include "datasets/osm/osm_source.h"

#include <deque>
#include <utility>

#include "datasets/osm/feature_builder.h"
#include "datasets/osm/osm_file.h"
#include "datasets/osm/tagging.h"
#include "datasets/osm/topology.h"

namespace varve::datasets {
namespace {

using osmium::memory::Buffer;

/// About how much one task takes on.
constexpr std::size_t work_bytes = 512 << 10;
constexpr std::size_t initial_bytes = 64 << 10;

/// Builds the features of a buffer in which each relation comes after its member ways, which are
/// the only ways without tags.
Parcel build(const Buffer& objects, const ReadOptions& options) {
  FeatureBuilder builder(options);
  std::vector<const osmium::Way*> members;
  for (const osmium::OSMObject& object : objects.select<osmium::OSMObject>()) {
    if (object.type() == osmium::item_type::node) {
      builder.add(static_cast<const osmium::Node&>(object));
    } else if (object.type() == osmium::item_type::relation) {
      builder.add(static_cast<const osmium::Relation&>(object), members);
      members.clear();
    } else if (object.tags().empty()) {
      members.push_back(&static_cast<const osmium::Way&>(object));
    } else {
      builder.add(static_cast<const osmium::Way&>(object));
    }
  }
  return builder.finish();
}

void copy(const osmium::OSMObject& object, Buffer& buffer) {
  buffer.add_item(object);
  buffer.commit();
}

/// Looks up the parts of each object as it comes, and leaves the geometry to its tasks. An object
/// whose parts are not all known waits for the end of the file, so any order of objects will do.
class OsmSource final : public FeatureSource {
 public:
  OsmSource(std::unique_ptr<OsmFile> file, const ReadOptions& options)
      : file_(std::move(file)), options_(options) {}

  Task next() override {
    Buffer work(initial_bytes);
    while (work.committed() < work_bytes && (at_ != end_ || next_buffer())) take(*at_++, work);
    if (work.committed() == 0) return nullptr;
    return [work = std::make_shared<Buffer>(std::move(work)), options = options_] {
      return build(*work, options);
    };
  }

  std::uint64_t bytes_read() const override { return file_->bytes_read(); }
  std::vector<std::string> warnings() const override { return file_->warnings(); }

 private:
  enum class Stage : std::uint8_t { file, waiting_ways, waiting_relations };

  /// False at the end. A buffer may turn out to have no objects.
  bool next_buffer() {
    while (at_ == end_) {
      if (stage_ == Stage::waiting_relations) return false;
      buffer_ = stage_ == Stage::file ? file_->read() : Buffer();
      if (!buffer_) {
        topology_.settle();
        stage_ = stage_ == Stage::file ? Stage::waiting_ways : Stage::waiting_relations;
        buffer_ = std::move(stage_ == Stage::waiting_ways ? waiting_ways_ : waiting_relations_);
      }
      at_ = buffer_.begin<osmium::OSMObject>();
      end_ = buffer_.end<osmium::OSMObject>();
    }
    return true;
  }

  void take(osmium::OSMObject& object, Buffer& work) {
    const bool may_wait = stage_ == Stage::file;
    if (object.type() == osmium::item_type::node) {
      topology_.add(static_cast<const osmium::Node&>(object));
      if (options_.all_nodes) return copy(object, work);
    } else if (object.type() == osmium::item_type::way) {
      auto& way = static_cast<osmium::Way&>(object);
      const bool is_complete = topology_.locate(way);
      if (!is_complete && may_wait) return copy(object, waiting_ways_);
      if (is_complete || options_.keep_incomplete) topology_.add(way);
    } else if (kind_of_relation(object.tags()) != RelationKind::other) {
      const auto& relation = static_cast<const osmium::Relation&>(object);
      if (may_wait && !topology_.has_ways_of(relation)) return copy(object, waiting_relations_);
      topology_.copy_ways_of(relation, work);
    }
    if (!object.tags().empty() || object.type() == osmium::item_type::relation) copy(object, work);
  }

  std::unique_ptr<OsmFile> file_;
  ReadOptions options_;
  Topology topology_;
  Stage stage_ = Stage::file;
  Buffer buffer_;
  Buffer::t_iterator<osmium::OSMObject> at_;
  Buffer::t_iterator<osmium::OSMObject> end_;
  Buffer waiting_ways_{initial_bytes};
  Buffer waiting_relations_{initial_bytes};
};

}  // namespace

std::unique_ptr<FeatureSource> open_osm_pbf(InputFile file, const ReadOptions& options) {
  return std::make_unique<OsmSource>(open_pbf_file(std::move(file)), options);
}

std::unique_ptr<FeatureSource> open_osm_xml(InputFile file, const ReadOptions& options) {
  return std::make_unique<OsmSource>(open_xml_file(std::move(file)), options);
}

}  // namespace varve::datasets
