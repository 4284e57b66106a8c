#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace varve::rtree {

/// An entry as a partitioner sees it: its centre, and its position in the comparator's order, which
/// tells equal centres apart.
struct Site {
  double x = 0;
  double y = 0;
  std::uint64_t position = 0;
};

/// Says which part each entry of a merge goes to.
class Partition {
 public:
  virtual ~Partition() = default;

  virtual std::size_t parts() const = 0;
  virtual std::size_t part_of(const Site& site) const = 0;
};

/// Cuts the output of a merge into components. Has no state, and is shared between threads.
class Partitioner {
 public:
  virtual ~Partitioner() = default;

  /// Whether each part is a contiguous range in the comparator's order. If so, `plan` needs no
  /// sample.
  virtual bool follows_order() const = 0;

  /// Divides `total` entries into parts of at most `capacity` entries, from a uniform sample. Part
  /// sizes are exact if the sample holds every entry, and otherwise approximate.
  virtual std::unique_ptr<Partition> plan(std::vector<Site> sample, std::uint64_t total,
                                          std::uint64_t capacity) const = 0;
};

}  // namespace varve::rtree
