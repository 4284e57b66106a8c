#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "tools/peers/workload.h"
#include "varve/geometry.h"

namespace varve::peers {

/// The queries beyond windows.
class ShapeQueries {
 public:
  virtual ~ShapeQueries() = default;

  /// The ids of the points that are closest on the ellipsoid, in any order.
  virtual std::vector<std::int64_t> nearest(const Point& origin, unsigned count) = 0;

  /// Of the points in a polygon of one ring, or on its edge.
  virtual std::uint64_t count_inside(const Geometry& polygon) = 0;
};

/// A store under test.
class Contender {
 public:
  virtual ~Contender() = default;

  /// Writes in batches that survive the process, and returns once flushes and merges have ended.
  virtual void load(std::span<const Record> records) = 0;

  virtual std::uint64_t count(const Box& window) = 0;

  /// Lists the ids in a window, and adds them up.
  virtual std::uint64_t sum_of_ids(const Box& window) = 0;

  /// Builds whatever else those take. Null if it cannot answer them.
  virtual ShapeQueries* prepare_shape_queries() { return nullptr; }
};

std::unique_ptr<Contender> make_varve(const std::string& folder);
std::unique_ptr<Contender> make_rocksdb(const std::string& folder);
std::unique_ptr<Contender> make_boost_rtree(const std::string& folder);

/// Calls `write` with each batch of the records.
template <class Write>
void in_batches(std::span<const Record> records, const Write& write) {
  for (std::size_t at = 0; at < records.size(); at += Workload::batch_size) {
    write(records.subspan(at, std::min(Workload::batch_size, records.size() - at)));
  }
}

}  // namespace varve::peers
