#include "datasets/osm/osm_file.h"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <system_error>

#include "datasets/text_input.h"
#include "varve/error.h"

namespace varve::datasets {

/// libosmium opens files by name, so what comes through a pipe or needs converting goes to a
/// temporary file first.
struct OsmFile::Spool {
  /// Copies `block`, and then the rest of the input.
  template <class Input>
  Spool(std::string block, Input& input, std::string_view name) {
    bool written = file != nullptr;
    for (; written && !block.empty(); block = input.read()) {
      written = std::fwrite(block.data(), 1, block.size(), file.get()) == block.size();
    }
    if (!written || std::fflush(file.get()) != 0) {
      throw Error(ErrorCode::io, fmt::format("cannot copy {} to a temporary file: {}", name,
                                             std::generic_category().message(errno)));
    }
  }

  std::string path() const { return fmt::format("/proc/self/fd/{}", fileno(file.get())); }

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file{std::tmpfile(), std::fclose};
};

OsmFile::OsmFile(InputFile file, const std::string& format) : name_(file.name()) {
  // Both paths are absolute. libosmium would take a relative one such as "http:x" for a URL.
  std::string path = file.regular_path();
  std::string full_format = format;
  if (format == "osm" && is_wide(file.start())) {
    // An editor that saves as UTF-16 leaves the declaration saying UTF-8, which expat refuses.
    TextInput text(std::move(file));
    std::string start = text.read();
    if (start.starts_with("<?xml")) start.replace(0, start.find('>') + 1, " ");
    spool_ = std::make_unique<Spool>(std::move(start), text, name_);
  } else if (path.empty() || (file.is_gzip() && format != "osm")) {
    spool_ = std::make_unique<Spool>(file.read(), file, name_);
  } else if (file.is_gzip()) {
    full_format += ".gz";
  }
  if (spool_) path = spool_->path();
  bool has_history = false;
  try {
    reader_ = std::make_unique<osmium::io::Reader>(osmium::io::File(path, full_format),
                                                   osmium::osm_entity_bits::nwr,
                                                   osmium::io::read_meta::no);
    has_history = reader_->header().has_multiple_object_versions();
  } catch (const std::exception& cause) {
    fail(cause);
  }
  if (has_history) {
    throw_invalid_input(name_,
                        "it is a change or history file; make a plain extract of it with `osmium "
                        "apply-changes` or `osmium time-filter`");
  }
}

OsmFile::~OsmFile() = default;

osmium::memory::Buffer OsmFile::read() {
  try {
    osmium::memory::Buffer buffer = reader_->read();
    if (!buffer) {
      reader_->close();
      return buffer;
    }
    bytes_read_ = reader_->offset();
    const osmium::OSMObject* last = nullptr;
    for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>()) last = &object;
    if (last != nullptr)
      last_object_ = fmt::format("{} {}", osmium::item_type_to_name(last->type()), last->id());
    return buffer;
  } catch (const std::exception& cause) {
    fail(cause);
  }
}

void OsmFile::fail(const std::exception& cause) const {
  const auto* const xml = dynamic_cast<const osmium::xml_error*>(&cause);
  if (xml != nullptr && xml->line > 0) {
    const bool is_cut =
        xml->error_code == XML_ERROR_NO_ELEMENTS || xml->error_code == XML_ERROR_UNCLOSED_TOKEN;
    throw_invalid_input(fmt::format("{}:{}", name_, xml->line),
                        fmt::format("{}: {}", is_cut ? "the file is cut short" : "malformed XML",
                                    xml->error_string));
  }
  throw_invalid_input(
      name_, fmt::format("the OSM data is cut short or malformed{}: {}",
                         last_object_.empty() ? "" : " after " + last_object_, cause.what()));
}

}  // namespace varve::datasets
