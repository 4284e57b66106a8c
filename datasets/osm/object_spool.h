#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <osmium/memory/buffer.hpp>
#include <osmium/osm/object.hpp>

#include "datasets/osm/spill.h"

namespace varve::datasets {

/// OSM objects that are kept for later, in memory or past the budget in a file.
class ObjectSpool {
 public:
  /// `memory` may be null. Otherwise it must outlive the spool.
  explicit ObjectSpool(Spill* memory) : words_(memory) {}

  /// A position between two objects.
  std::size_t end() const { return words_.size(); }

  void add(const osmium::OSMObject& object) {
    for (std::size_t at = 0; at < object.padded_size(); at += sizeof(Word)) {
      Word word = 0;
      std::memcpy(&word, object.data() + at, sizeof word);
      words_.push_back(word);
    }
  }

  /// The objects between two positions, in place. Valid until the next `add`.
  osmium::memory::Buffer between(std::size_t begin, std::size_t end) const {
    if (begin == end) return {};
    return osmium::memory::Buffer(reinterpret_cast<unsigned char*>(&words_[begin]),
                                  (end - begin) * sizeof(Word));
  }

 private:
  using Word = std::uint64_t;
  static_assert(sizeof(Word) == osmium::memory::align_bytes);

  SpilledArray<Word> words_;
};

}  // namespace varve::datasets
