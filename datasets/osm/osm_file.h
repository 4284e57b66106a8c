#pragma once

#include <cstdint>
#include <memory>
#include <osmium/memory/buffer.hpp>
#include <string>

#include "datasets/input_file.h"

namespace osmium::io {
class Reader;
}

namespace varve::datasets {

/// The objects of an OSM file, in its order. libosmium decodes them on threads of its own; its
/// errors come out as ours.
class OsmFile {
 public:
  /// `format` is libosmium's name for what `file` gives, such as `pbf` or `osm.bz2`.
  OsmFile(InputFile file, const std::string& format);
  OsmFile(const OsmFile&) = delete;
  OsmFile& operator=(const OsmFile&) = delete;
  ~OsmFile();

  /// An invalid buffer at the end.
  osmium::memory::Buffer read();

  std::uint64_t bytes_read() const { return bytes_read_; }

 private:
  struct Spool;

  [[noreturn]] void fail(const std::exception& cause) const;

  std::string name_;
  std::unique_ptr<Spool> spool_;
  std::unique_ptr<osmium::io::Reader> reader_;
  std::string last_object_;
  std::uint64_t bytes_read_ = 0;
};

}  // namespace varve::datasets
