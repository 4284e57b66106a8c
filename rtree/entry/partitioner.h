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

  /// Whether each part is a stretch of the comparator's order, which needs no sample to be found.
  virtual bool follows_order() const = 0;

  /// Plans parts of at most `capacity` for `total` entries, from an even sample of them. Sizes are
  /// exact if the sample is all of them, and otherwise as good as the sample.
  virtual std::unique_ptr<Partition> plan(std::vector<Site> sample, std::uint64_t total,
                                          std::uint64_t capacity) const = 0;
};

}  // namespace varve::rtree
