#include <utility>

#include "datasets/input/xml_stream.h"
#include "datasets/osm/osm_file.h"
#include "datasets/osm/xml_objects.h"

namespace varve::datasets {
namespace {

class XmlFile final : public OsmFile {
 public:
  XmlFile(InputFile file, const ReadOptions& options)
      : objects_(options), stream_(std::move(file), options.encoding, objects_) {}

  osmium::memory::Buffer read() override {
    while (objects_.empty() && stream_.feed()) {
    }
    return objects_.take();
  }

  std::uint64_t bytes_read() const override { return stream_.input().file().bytes_read(); }
  std::vector<std::string> warnings() const override { return stream_.input().warnings(); }
  OsmState state() const override { return objects_.state(); }
  EditorMarks editor_marks() const override { return objects_.editor_marks(); }

 private:
  XmlObjects objects_;
  XmlStream stream_;
};

}  // namespace

std::unique_ptr<OsmFile> open_xml_file(InputFile file, const ReadOptions& options) {
  return std::make_unique<XmlFile>(std::move(file), options);
}

}  // namespace varve::datasets
