#include "datasets/osm_sources.h"

#include <utility>

#include "datasets/osm/feature_builder.h"
#include "datasets/osm/osm_file.h"
#include "datasets/osm/resolver.h"
#include "datasets/osm/updates/updater.h"
#include "datasets/text/errors.h"

namespace varve::datasets {
namespace {

using osmium::memory::Buffer;

/// libosmium's objects take about twice as much space as the features made from them.
constexpr std::size_t work_bytes = 2 * task_bytes;

/// The write buffers take the store's whole budget, so the lookup tables get a share on top of it.
constexpr std::uint64_t budgets_per_spill = 4;

/// Feeds the resolver a file's objects, and then retries the waiting ways and relations. Its tasks
/// build the geometries.
class OsmSource final : public FeatureSource {
 public:
  /// With a null `file`, this is the final pass: waiting objects are built from the parts that are
  /// known.
  OsmSource(std::unique_ptr<OsmFile> file, Resolver& resolver, const ReadOptions& options)
      : file_(std::move(file)), resolver_(resolver), options_(options) {}

  Task next() override {
    Buffer work(work_bytes + Resolver::initial_bytes);
    while (work.committed() < work_bytes && (at_ != end_ || next_buffer())) {
      if (stage_ != Stage::file) {
        resolver_.retry(*at_++, work, file_ == nullptr);
      } else if (resolver_.may_repeat() || follows_in_order(*at_)) {
        resolver_.take(*at_++, work);
      } else {
        start_again_with_versions();
      }
    }
    if (work.committed() == 0) return nullptr;
    return [this, work = std::make_shared<Buffer>(std::move(work))] {
      return build_features(*work, options_);
    };
  }

  std::uint64_t bytes_read() const override { return file_ ? file_->bytes_read() : 0; }

  std::vector<std::string> warnings() const override {
    return file_ ? file_->warnings() : std::vector<std::string>{};
  }

 private:
  enum class Stage : std::uint8_t { file, waiting_ways, waiting_relations };

  bool follows_in_order(const osmium::OSMObject& object) {
    const auto position = std::pair(object.type(), object.id());
    if (position <= std::exchange(last_, position)) return false;
    ++in_order_;
    return true;
  }

  /// The file may be merged from several dates. The objects so far are read once more, for their
  /// versions; their features have been made.
  void start_again_with_versions() {
    file_->restart_with_versions();
    resolver_.restart_with_repeats();
    at_ = end_;
    Buffer unused(Resolver::initial_bytes);
    for (; in_order_ > 0 && (at_ != end_ || next_buffer()); --in_order_) {
      resolver_.take(*at_++, unused);
      unused.clear();
    }
  }

  /// Advances to the next buffer that has objects. Returns false at the end.
  bool next_buffer() {
    while (at_ == end_) {
      if (stage_ == Stage::waiting_relations) return false;
      buffer_ = file_ && stage_ == Stage::file ? file_->read() : Buffer();
      if (!buffer_) {
        stage_ = stage_ == Stage::file ? Stage::waiting_ways : Stage::waiting_relations;
        waiting_ = stage_ == Stage::waiting_ways ? resolver_.waiting_ways()
                                                 : resolver_.waiting_relations();
        buffer_ = waiting_->between(0, waiting_->end());
        if (!buffer_) continue;
      }
      at_ = buffer_.begin<osmium::OSMObject>();
      end_ = buffer_.end<osmium::OSMObject>();
    }
    return true;
  }

  std::unique_ptr<OsmFile> file_;
  Resolver& resolver_;
  const ReadOptions& options_;
  Stage stage_ = Stage::file;
  std::pair<osmium::item_type, osmium::object_id_type> last_;
  std::uint64_t in_order_ = 0;
  std::unique_ptr<ObjectSpool> waiting_;
  Buffer buffer_;
  Buffer::t_iterator<osmium::OSMObject> at_;
  Buffer::t_iterator<osmium::OSMObject> end_;
};

}  // namespace

OsmSources::OsmSources(spatial::BulkLoad& load, const ReadOptions& options, std::uint64_t memory,
                       bool has_several_files)
    : options_(options),
      has_several_files_(has_several_files),
      memory_{load.folder(), memory / budgets_per_spill},
      resolver_(options.updatable ? nullptr : std::make_unique<Resolver>(options, &memory_)),
      updater_(options.updatable ? std::make_unique<Updater>(load, options, &memory_) : nullptr) {}

OsmSources::~OsmSources() = default;

std::unique_ptr<FeatureSource> OsmSources::open(InputFile file, Content content) {
  last_name_ = file.name();
  if (updater_ && options_.new_ids)
    throw Error(
        ErrorCode::invalid_argument,
        "an `updatable` store finds OSM objects by their ids, so they cannot have `new_ids`");
  std::unique_ptr<OsmFile> objects;
  if (content == Content::osm_pbf) {
    objects = open_pbf_file(std::move(file), options_, has_several_files_ || updater_);
  } else if (content == Content::osm_xml) {
    objects = open_xml_file(std::move(file), options_);
  } else {
    objects = open_json_file(std::move(file), options_);
  }
  if (updater_) return updater_->open_extract(std::move(objects));
  // A single PBF file is the large case. It repeats no object for as long as its objects are in
  // order.
  resolver_->start_file(has_several_files_ || content != Content::osm_pbf);
  return std::make_unique<OsmSource>(std::move(objects), *resolver_, options_);
}

std::unique_ptr<FeatureSource> OsmSources::open_change(InputFile file, const ChangePath& path,
                                                       bool strict) {
  last_name_ = file.name();
  if (content_of(file, "") != Content::osm_xml)
    throw_invalid_input(last_name_,
                        "it is not an OSM change file, which is XML that starts with <osmChange>, "
                        "plain or in gzip or bzip2");
  return updater_->open_change(std::move(file), path, strict);
}

FeatureBatch OsmSources::record(const Buffer& objects) {
  try {
    return updater_->record(objects);
  } catch (const Error& error) {
    if (error.code() == ErrorCode::invalid_input) throw_invalid_input(last_name_, error.what());
    throw;
  }
}

std::unique_ptr<FeatureSource> OsmSources::remainder() {
  return updater_ ? updater_->remainder()
                  : std::make_unique<OsmSource>(nullptr, *resolver_, options_);
}

}  // namespace varve::datasets
